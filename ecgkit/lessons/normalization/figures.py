"""Lesson 03's still figures."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from ecgkit.beats import (
    Beats,
    scale,
)
from ecgkit.beats.scaling import SCALINGS
from ecgkit.views.signals import draw_strip
from ecgkit.views.style import DASHES, FADED, colour, new_figure


def plot_steps(
    original: np.ndarray, signals: Mapping[str, np.ndarray], fs: float, start: float, seconds: float
) -> Figure:
    """One panel for each named signal, over the original in grey."""
    size = (9, 0.6 + 1.4 * len(signals))
    figure, axes = new_figure(len(signals), size=size, sharex=True, squeeze=False)
    for ax, (name, signal) in zip(axes[:, 0], signals.items(), strict=True):
        for drawn in (original, signal):
            draw_strip(ax, drawn, fs, start, seconds)
        ax.lines[0].set_color(FADED)
        ax.set_title(name, loc="left", fontsize=10)
        ax.label_outer()
    return figure


def plot_scalings(beats: Beats) -> Figure:
    """The mean N and the mean V beat under each scaling."""
    figure, axes = new_figure(1, len(SCALINGS), size=(9, 2.5))
    for ax, method in zip(axes, SCALINGS, strict=True):
        for label in "NV":
            if label in beats.labels:
                mean = scale(beats.x[beats.labels == label], method).mean(axis=0)
                ax.plot(beats.time, mean, color=colour(label), linestyle=DASHES[label], label=label)
        ax.set(title=method, xlabel="time from R (s)")
    axes[0].set_ylabel("mV (others: no unit)")
    axes[0].legend(frameon=False, handlelength=1.2, loc="upper right")
    return figure

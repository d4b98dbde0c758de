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
    """Plot each filtered version of a signal over the original, which is grey.

    Parameters
    ----------
    original
        The signal before filtering, in mV, with the shape (samples,).
    signals
        The filtered signals, each as long as the original, by the title of their panel.
    fs
        The sampling rate in Hz.
    start, seconds
        The start and the length of the stretch to show, in seconds.

    Returns
    -------
    matplotlib.figure.Figure
        A panel for each filtered signal, one above the other.

    Examples
    --------
    >>> from ecgkit.beats import remove_baseline
    >>> from ecgkit.data import load_record
    >>> from ecgkit.lessons.normalization import plot_steps
    >>> record = load_record("119")
    >>> raw = record.signal[:3600]
    >>> signals = {"without baseline wander": remove_baseline(raw, record.fs)}
    >>> figure = plot_steps(raw, signals, record.fs, start=2, seconds=5)
    >>> figure.axes[0].get_title(loc="left")
    'without baseline wander'
    """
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
    """Plot the mean N beat and the mean V beat under each method of `ecgkit.beats.scale`.

    Parameters
    ----------
    beats
        Unscaled beats in mV. Other classes than N and V are left out.

    Returns
    -------
    matplotlib.figure.Figure
        A panel for each scaling.

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.lessons.normalization import plot_scalings
    >>> figure = plot_scalings(load_beats("119"))
    >>> [ax.get_title() for ax in figure.axes]
    ['none', 'minmax', 'symmetric', 'zscore', 'peak']
    """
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

"""Lesson 08's still figures."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgkit.views.style import FADED, INK, new_figure

UNITS_SHOWN = 6


def draw_weights(ax: Axes, time: np.ndarray, weights: np.ndarray, title: str) -> None:
    strongest = np.argsort(-np.linalg.norm(weights, axis=0))[:UNITS_SHOWN]
    shown = weights[:, strongest] / (1.6 * np.abs(weights[:, strongest]).max())
    places = np.arange(len(strongest))
    ax.hlines(places, time[0], time[-1], color=FADED, linewidth=0.5)
    ax.plot(time, shown + places, color=INK, linewidth=1)
    ax.set_yticks(places, strongest)
    ax.set(xlabel="time from R (s)", ylabel="hidden unit")
    ax.set_title(title, fontsize=11)


def plot_weights(time: np.ndarray, weights: dict[str, np.ndarray]) -> Figure:
    """For each named matrix, the weights of its strongest hidden units, drawn as waveforms."""
    figure, axes = new_figure(1, len(weights), size=(9, 3.2), squeeze=False)
    for ax, (title, matrix) in zip(axes[0], weights.items(), strict=True):
        draw_weights(ax, time, matrix, title)
    return figure

"""Lesson 11's still figures."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgkit.beats import CLASSES
from ecgkit.beats.passages import WAVE_TIME, Passage
from ecgkit.views.style import COLOURS, MARKERS, new_figure


def _scatter(ax: Axes, x: np.ndarray, y: np.ndarray, labels: np.ndarray) -> None:
    for label in (label for label in CLASSES if label in labels):
        rows = labels == label
        ax.scatter(x[rows], y[rows], s=10, c=COLOURS[label], marker=MARKERS[label], label=label)
    ax.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1), handletextpad=0)


def plot_clouds(earliness: np.ndarray, likeness: np.ndarray, labels: np.ndarray) -> Figure:
    """Each beat by its timing and its shape."""
    figure, ax = new_figure(size=(7, 3.2))
    _scatter(ax, earliness, likeness, labels)
    ax.set(xlabel="log(interval / usual interval)", ylabel="likeness to the median beat")
    return figure


def plot_rhythms(rhythms: Mapping[str, tuple[Passage, np.ndarray]], beats: int = 300) -> Figure:
    """The interval before each of the first beats, for each named passage and its labels."""
    figure, axes = new_figure(len(rhythms), size=(9, 1.9 * len(rhythms)), squeeze=False)
    for ax, (name, (passage, labels)) in zip(axes[:, 0], rhythms.items(), strict=True):
        rr = passage.rr[:beats]
        _scatter(ax, np.arange(len(rr)), rr, labels[:beats])
        ax.set(ylabel="interval (s)", xlabel="beat", ylim=(0, None))
        ax.set_title(name, loc="left", fontsize=10)
    return figure


def plot_p_waves(passage: Passage, labels: np.ndarray) -> Figure:
    """The stretch before the QRS complex, for some N and some S beats, and their means."""
    figure, axes = new_figure(1, 2, size=(9, 2.6), sharey=True)
    before = WAVE_TIME < -0.05
    for ax, label in zip(axes, "NS", strict=True):
        waves = passage.waves[labels == label][:, before]
        ax.plot(WAVE_TIME[before], waves[:30].T, color=COLOURS[label], alpha=0.3, linewidth=0.7)
        ax.plot(WAVE_TIME[before], waves.mean(axis=0), color="black")
        ax.set(title=f"{label} beats and their mean", xlabel="time from the QRS complex (s)")
    axes[0].set_ylabel("share of the QRS height")
    return figure

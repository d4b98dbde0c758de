"""Lesson 11's still figures."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgkit.beats import CLASSES
from ecgkit.beats.passages import WAVE_TIME, Passage
from ecgkit.features.finders.p_waves import PLACES, find_p_waves
from ecgkit.views.style import COLOURS, FADED, INK, MARKERS, new_figure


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
    figure, axes = new_figure(
        len(rhythms), size=(9, 1.9 * len(rhythms)), squeeze=False, sharey=True
    )
    for ax, (name, (passage, labels)) in zip(axes[:, 0], rhythms.items(), strict=True):
        rr = passage.rr[:beats]
        _scatter(ax, np.arange(len(rr)), rr, labels[:beats])
        ax.set(ylabel="interval (s)", xlabel="beat")
        ax.set_title(name, loc="left", fontsize=10)
    axes[0, 0].set_ylim(bottom=0)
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


def plot_found_p_waves(beats: Mapping[str, np.ndarray]) -> Figure:
    """For each named set of waves: a few of them, above where the finder puts their P waves."""
    figure, axes = new_figure(
        2, len(beats), size=(9, 3.3), sharex=True, sharey="row", squeeze=False, height_ratios=[2, 1]
    )
    before = WAVE_TIME < -0.03
    for (above, below), (name, waves) in zip(axes.T, beats.items(), strict=True):
        found = find_p_waves(waves)
        for row in np.linspace(0, len(waves) - 1, 8).astype(int):
            place = PLACES[found[row, :-1].argmax()]
            above.plot(WAVE_TIME[before], waves[row, before], color=INK, alpha=0.45, linewidth=0.8)
            above.plot(place, np.interp(place, WAVE_TIME, waves[row]), "o", color=INK, ms=3.5)
        above.set_title(f"{name}\nchance of no P wave: {found[:, -1].mean():.0%}", fontsize=10)
        below.bar(PLACES, 100 * found[:, :-1].mean(axis=0), 0.013, color=INK)
        below.set_xlabel("time from the QRS complex (s)")
    axes[0, 0].set_ylabel("share of QRS height")
    axes[1, 0].set_ylabel("P wave\nhere (%)")
    return figure


def plot_reliability(tables: Mapping[str, Mapping[str, pd.DataFrame]]) -> Figure:
    """A panel for each class, with a line for each of its named `reliability` tables."""
    figure, axes = new_figure(1, len(tables), size=(8, 3.6), sharey=True, squeeze=False)
    for ax, (label, named) in zip(axes[0], tables.items(), strict=True):
        ax.plot([0, 100], [0, 100], color=FADED, linewidth=1)
        for place, (name, table) in enumerate(named.items()):
            dash, colour = ("-", COLOURS[label]) if place == len(named) - 1 else ("--", INK)
            shares = 100 * table[["said", "true"]].to_numpy().T
            ax.plot(*shares, dash, color=colour, marker=MARKERS[label], label=name)
        ax.set(xlabel=f"chance of {label} that the model gave (%)", aspect=1)
        ax.set_ylabel(f"beats that truly are {label} (%)")
        ax.legend(frameon=False)
    return figure

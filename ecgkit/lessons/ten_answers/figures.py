"""Lesson 17's figures, and the map of a recording's beats that several of them share."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgkit.analysis.proofreading.answers import CHOICES
from ecgkit.analysis.proofreading.reading import Proofreading
from ecgkit.analysis.proofreading.trial import Marking
from ecgkit.beats import CLASS_NAMES, CLASSES
from ecgkit.views.charts import Found, Points, Scene
from ecgkit.views.charts.scene import Axis, Panel
from ecgkit.views.charts.stage import Stage
from ecgkit.views.proofreading.curves import OWN_LABELS
from ecgkit.views.recordings.strips import from_simulator, strip_of
from ecgkit.views.scores import score_panel
from ecgkit.views.style import COLOURS, INK, MARKERS, new_figure

MAP_AXES = "first principal component", "second component"


def beat_map(points: np.ndarray) -> np.ndarray:
    """The two directions in which the points spread most."""
    centred = points - points.mean(axis=0)
    directions = np.linalg.eigh(centred.T @ centred)[1][:, :-3:-1]
    flat = centred @ directions
    return np.asarray(flat * np.where(np.sum(flat**3, axis=0) < 0, -1, 1))


def compare_answers(reading: Proofreading, peaks: np.ndarray, labels: np.ndarray) -> Stage | None:
    """The reader's answers beside the cardiologists' labels. A click on one shows its beat."""
    rows = np.array(
        [row for one in reading.answers if (row := reading.row_near(one.sample)) is not None]
    )
    if len(rows) == 0:
        print("Give some answers above, then run this cell again.")
        return None
    marking, rows = Marking(reading, peaks, labels), pd.unique(rows)
    answered, true = reading.choices[rows], marking.true[rows]
    print(f"You and the cardiologists agree on {np.sum(answered == true)} of {len(rows)} beats.")
    samples, marks = reading.first.beats["sample"].to_numpy()[rows], []
    for place, choices in enumerate((true, answered)):
        for column, label in enumerate(CHOICES):
            own = np.flatnonzero(choices == column)
            look = COLOURS.get(label, INK), MARKERS.get(label, "X"), 11, 1
            is_first = place == 0 or column not in true
            found = Found(f"{place} {label}", None, samples[own])
            marks.append(Points(own + 1, np.full(len(own), place), found, *look, label * is_first))
    names = Axis("", (-0.6, 1.6), {0: "cardiologists", 1: "you"})
    answers = Panel(marks, "Click an answer", Axis("question", (0.4, len(rows) + 0.6)), names, 1.7)
    scores = score_panel(
        marking.confusion().sensitivity[list(CLASSES[:4])], "Se of the unasked beats"
    )
    at = samples[np.argmax(answered != true)] / reading.first.fs
    strip = strip_of(reading.first, at, 7, from_simulator(reading.first))
    theirs: dict[str, Any] = {
        "peaks": peaks,
        "labels": labels,
        "chances": None,
        "lit": np.isin(peaks, samples),
    }
    strip = replace(strip, title="The cardiologists' labels", **theirs)
    return Stage(Scene([answers, scores], strip, 190))


def _by_class(ax: Axes, flat: np.ndarray, labels: np.ndarray, title: str) -> None:
    for label in (label for label in CLASSES if label in labels):
        x, y = flat[labels == label].T
        ax.scatter(x, y, s=7, c=COLOURS[label], marker=MARKERS[label], lw=0, label=label)
    ax.set_title(title, fontsize=10.5)


def _by_value(ax: Axes, flat: np.ndarray, values: np.ndarray, beat: int, title: str) -> None:
    order = np.argsort(values)
    dots = ax.scatter(flat[order, 0], flat[order, 1], s=7, c=values[order], cmap="viridis_r", lw=0)
    ax.scatter(flat[beat, 0], flat[beat, 1], 330, "red", marker="*", edgecolors="white", zorder=5)
    ax.figure.colorbar(dots, ax=ax, shrink=0.9)
    ax.set_title(title, fontsize=10.5)


def _maps(count: int) -> tuple[Figure, np.ndarray]:
    figure, axes = new_figure(1, count, size=(9.4, 3.1), sharex=True, sharey=True)
    axes[0].set_ylabel(MAP_AXES[1])
    for ax in axes:
        ax.set_xlabel(MAP_AXES[0])
    return figure, axes


def plot_gain(
    points: np.ndarray, first: np.ndarray, true: np.ndarray, gain: np.ndarray, beat: int
) -> Figure:
    """The beats by their first and their true labels, and by the share they get of one answer."""
    flat, (figure, axes) = beat_map(points), _maps(3)
    _by_class(axes[0], flat, np.asarray(first), "The first reading")
    _by_class(axes[1], flat, true, "The cardiologists")
    axes[1].legend(frameon=False, markerscale=2, handletextpad=0, loc="lower right", ncols=2)
    _by_value(axes[2], flat, gain, beat, f"Gain from the starred {CLASS_NAMES[true[beat]]} beat")
    return figure


def plot_worth(points: np.ndarray, margin: np.ndarray, worth: np.ndarray) -> Figure:
    """The beats by their doubt and by their worth as a question, each with its best starred."""
    flat, (figure, axes) = beat_map(points), _maps(2)
    _by_value(axes[0], flat, 1 - margin, int(margin.argmin()), "Doubt: 1 − margin")
    _by_value(axes[1], flat, worth, int(worth.argmax()), "Worth as a question")
    return figure


def plot_ways(curves: Mapping[str, pd.DataFrame]) -> Figure:
    """Each class's F1 against the number of answers, for each named result of `try_way`."""
    figure, axes = new_figure(1, 3, size=(9.4, 3.3))
    for ax, label in zip(axes, "SVF", strict=True):
        for (way, table), dash in zip(curves.items(), cycle([":", "--", "-"]), strict=False):
            ax.plot(table[label], dash, color=COLOURS[label], lw=2, label=way)
        ax.set(xlabel="answers for each patient", ylabel=f"{label} F1 (%)", ylim=(-2, 102))
        ax.xaxis.get_major_locator().set_params(integer=True, steps=[1, 5, 10])
    keys = figure.legend(
        handles=axes[0].lines, loc="outside upper center", ncols=3, frameon=False, title=OWN_LABELS
    )
    for line in keys.get_lines():
        line.set_color(INK)
    return figure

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
    """Compare your answers with the cardiologists' labels, and print how many agree.

    The chart also gives each class's sensitivity on the beats that you were not asked about. Click
    an answer to see its beat.

    Parameters
    ----------
    reading
        The `Proofreading` that holds your answers, from `ecgkit.proofread`.
    peaks, labels
        The sample number and the true class of each beat of the recording, as
        `ecgkit.beats.reference_beats` returns them.

    Returns
    -------
    Stage or None
        The interactive chart, or None if there are no answers yet.

    Examples
    --------
    >>> from ecgkit import proofread
    >>> from ecgkit.beats import reference_beats
    >>> from ecgkit.data import load_record
    >>> from ecgkit.lessons.ten_answers import compare_answers, record_file
    >>> peaks, true = reference_beats(load_record("213"))
    >>> reading = proofread(record_file("213"), peaks="atr")
    >>> reading.answer(peaks[5], true[5])
    >>> chart = compare_answers(reading, peaks, true)
    You and the cardiologists agree on 1 of 1 beats.
    """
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
    """Plot how strongly the answer for one beat acts on each of the other beats.

    Parameters
    ----------
    points
        The features of each beat, with the shape (beats, features), such as the `points` of a
        `Proofreading`. They are drawn by their first two principal components.
    first, true
        Each beat's class according to the model and to the cardiologists, with the shape (beats,).
    gain
        The fraction of the answer's correction that each beat gets, with the shape (beats,).
    beat
        The row of the answered beat, which is marked with a star.

    Returns
    -------
    matplotlib.figure.Figure
        Three maps of the beats, coloured by `first`, by `true` and by `gain`.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.lessons.ten_answers import plot_gain
    >>> points = np.random.default_rng(0).normal(size=(50, 4))
    >>> first, true = np.full(50, "N"), np.array(["V"] * 5 + ["N"] * 45)
    >>> gain = np.exp(-np.sum((points - points[0]) ** 2, axis=1) / 2) / 2
    >>> figure = plot_gain(points, first, true, gain, beat=0)
    >>> figure.axes[2].get_title()
    'Gain from the starred ventricular beat'
    """
    flat, (figure, axes) = beat_map(points), _maps(3)
    _by_class(axes[0], flat, np.asarray(first), "The first reading")
    _by_class(axes[1], flat, true, "The cardiologists")
    axes[1].legend(frameon=False, markerscale=2, handletextpad=0, loc="lower right", ncols=2)
    _by_value(axes[2], flat, gain, beat, f"Gain from the starred {CLASS_NAMES[true[beat]]} beat")
    return figure


def plot_worth(points: np.ndarray, margin: np.ndarray, worth: np.ndarray) -> Figure:
    """Plot two ways to choose the next query in active learning, and star each one's choice.

    Uncertainty sampling chooses the beat with the smallest margin. The other way chooses the beat
    whose answer is expected to teach most about all the beats.

    Parameters
    ----------
    points
        The features of each beat, with the shape (beats, features), such as the `points` of a
        `Proofreading`. They are drawn by their first two principal components.
    margin
        Each beat's highest class score minus its second highest, with the shape (beats,).
    worth
        Each beat's value as the next query, with the shape (beats,). Higher is better.

    Returns
    -------
    matplotlib.figure.Figure
        Two maps of the beats, coloured by `1 - margin` and by `worth`.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.lessons.ten_answers import plot_worth
    >>> rng = np.random.default_rng(0)
    >>> figure = plot_worth(rng.normal(size=(50, 4)), rng.random(50), rng.random(50))
    >>> figure.axes[1].get_title()
    'Worth as a question'
    """
    flat, (figure, axes) = beat_map(points), _maps(2)
    _by_value(axes[0], flat, 1 - margin, int(margin.argmin()), "Doubt: 1 − margin")
    _by_value(axes[1], flat, worth, int(worth.argmax()), "Worth as a question")
    return figure


def plot_ways(curves: Mapping[str, pd.DataFrame]) -> Figure:
    """Plot the learning curve of each query strategy: F1 against the number of answers.

    Parameters
    ----------
    curves
        Tables from `try_way`, by the name to show in the legend. There are three line styles, which
        repeat if there are more tables.

    Returns
    -------
    matplotlib.figure.Figure
        A panel for each of S, V and F.

    Examples
    --------
    >>> import pandas as pd
    >>> from ecgkit.lessons.ten_answers import plot_ways
    >>> table = pd.DataFrame({"S": [40, 50, 55], "V": [90, 92, 95], "F": [5, 30, 45]})
    >>> figure = plot_ways({"made-up scores": table})
    >>> [ax.get_ylabel() for ax in figure.axes]
    ['S F1 (%)', 'V F1 (%)', 'F F1 (%)']
    """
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

"""Plots of a classifier's results."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ecgkit.beats import Beats
from ecgkit.evaluation import Confusion, confusion
from ecgkit.evaluation.metrics import percent
from ecgkit.views.charts import Axis, Cells, Found, Panel, Scene, Shapes, Texts, bars, outline
from ecgkit.views.charts.stage import Stage
from ecgkit.views.charts.still import draw_panel
from ecgkit.views.style import FADED, INK, colour, new_figure

CELL = "#7C8FA3"  # Ink is legible on it in both themes.


@dataclass(frozen=True, eq=False)
class Scored:
    """The beats that a confusion matrix counts: where each is, its class, and its label."""

    records: np.ndarray
    samples: np.ndarray
    true: np.ndarray
    called: np.ndarray

    def cell(self, true: str, called: str) -> Found:
        """The beats of one class that were given one label."""

        def where() -> np.ndarray:
            return np.asarray((self.true == true) & (self.called == called))

        return Found(f"{true} called {called}", self.records, self.samples, where)


def confusion_panel(
    result: Confusion, title: str = "", beats: Scored | None = None, share: float = 1
) -> Panel:
    """The counts, shaded by each row's share. Given the `beats`, a click on a cell shows them."""
    shares = np.nan_to_num(percent(result.counts, result.support[:, None])).ravel() / 100
    rows, columns = np.indices(result.counts.shape).reshape(2, -1)
    cells = outline(columns - 0.48, columns + 0.48, rows - 0.48, rows + 0.48)
    marks: list[Any] = [
        Shapes(*cells, CELL, 0.08 + 0.62 * shares),
        Texts(columns, rows, [f"{count:,}" for count in result.counts.flat]),
    ]
    if beats:
        marks.append(Cells([[beats.cell(a, b) for b in result.classes] for a in result.classes]))
    names, end = dict(enumerate(result.classes)), len(result.classes) - 0.5
    axes = Axis("predicted class", (-0.5, end), names), Axis("true class", (end, -0.5), names)
    return Panel(marks, title, *axes, share)


def score_panel(
    scores: pd.Series,
    title: str,
    before: pd.Series | None = None,
    share: float = 1,
    colours: Sequence[str] = (),
) -> Panel:
    """A percentage for each class, with an earlier value in grey on its left."""
    places, colours = np.arange(len(scores)), colours or [colour(label) for label in scores.index]
    if before is None:
        marks = bars(places, scores, colours)
    else:
        earlier = bars(places - 0.2, before.reindex(scores.index), FADED, 0.4)
        marks = earlier + bars(places + 0.2, scores, colours, 0.4)
    x = Axis("class", (-0.6, len(scores) - 0.4), dict(enumerate(scores.index)))
    return Panel(marks, title, x, Axis("%", (0, 114), range(0, 101, 25)), share)


def score_panels(result: Confusion, before: Confusion | None = None) -> list[Panel]:
    """Each class's sensitivity and positive predictivity, beside an earlier result in grey."""
    earlier = (before.sensitivity, before.positive_predictivity) if before else (None, None)
    title = "Positive predictivity (+P): calls that were right"
    return [
        score_panel(result.sensitivity, "Sensitivity (Se): beats found", earlier[0]),
        score_panel(result.positive_predictivity, title, earlier[1]),
    ]


def plot_confusion(result: Confusion) -> Figure:
    """Draw a confusion matrix, with the accuracy above it.

    The rows are the true classes, and the columns are the predicted classes. Each cell is shaded by
    its share of its row.

    Parameters
    ----------
    result
        What `ecgkit.evaluation.confusion` returns.

    Returns
    -------
    Figure
        A Matplotlib figure. A notebook shows it if it is the last value of a cell.

    Examples
    --------
    >>> from ecgkit.evaluation import confusion
    >>> from ecgkit.views import plot_confusion
    >>> figure = plot_confusion(confusion(["N", "N", "V", "V"], ["N", "N", "V", "N"]))
    >>> figure.axes[0].get_title()
    'accuracy 75.00%'
    """
    figure, ax = new_figure(size=(5, 3.4))
    draw_panel(ax, confusion_panel(result, f"accuracy {result.accuracy:.2f}%"))
    return figure


def view_confusion(beats: Beats, predicted: ArrayLike) -> Stage:
    """Show a confusion matrix in which a click on a cell opens its beats in the ECG viewer.

    Parameters
    ----------
    beats
        The `Beats` that were classified. Their labels are the true classes.
    predicted
        The predicted class of each beat, of shape (beats,).

    Returns
    -------
    Stage
        A widget with the matrix and the sensitivity of each class. A notebook shows it if it is the
        last value of a cell.

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.views import view_confusion
    >>> beats = load_beats(208)
    >>> widget = view_confusion(beats, ["N"] * len(beats.labels))
    """
    result = confusion(beats.labels, predicted)
    scored = Scored(beats.records, beats.samples, beats.labels, np.array(predicted))
    panel = confusion_panel(result, f"Accuracy {result.accuracy:.2f}%", scored)
    return Stage(Scene([panel, score_panel(result.sensitivity, "Se: beats found", share=0.7)]))


def plot_scores(result: Confusion, before: Confusion | None = None) -> Figure:
    """Draw the sensitivity and the positive predictivity of each class as bars, in percent.

    Parameters
    ----------
    result
        What `ecgkit.evaluation.confusion` returns.
    before
        An earlier result to compare with. Its bars are grey, and stand on the left.

    Returns
    -------
    Figure
        A Matplotlib figure. A notebook shows it if it is the last value of a cell.

    Examples
    --------
    >>> from ecgkit.evaluation import confusion
    >>> from ecgkit.views import plot_scores
    >>> result = confusion(["N", "N", "V", "V"], ["N", "N", "V", "N"])
    >>> figure = plot_scores(result, before=result.baseline())
    """
    figure, axes = new_figure(1, 2, size=(9, 2.7))
    for ax, panel in zip(axes, score_panels(result, before), strict=True):
        draw_panel(ax, panel)
    return figure


def plot_losses(histories: Mapping[str, Sequence[float]]) -> Figure:
    """Draw the training loss after each epoch, with one panel for each history.

    The axis is logarithmic if the largest loss is at least 100 times the smallest.

    Parameters
    ----------
    histories
        For each panel, its title and the loss of each epoch, such as a model's `history_`.

    Returns
    -------
    Figure
        A Matplotlib figure. A notebook shows it if it is the last value of a cell.

    Examples
    --------
    >>> from ecgkit.views import plot_losses
    >>> figure = plot_losses({"small": [0.9, 0.6, 0.5], "large": [0.8, 0.3, 0.1]})
    >>> len(figure.axes)
    2
    """
    figure, axes = new_figure(1, len(histories), size=(9, 2.4), squeeze=False)
    for ax, (name, losses) in zip(axes[0], histories.items(), strict=True):
        ax.plot(np.arange(1, len(losses) + 1), losses, color=INK, marker=".")
        ax.set(xlabel="epoch", ylabel="loss", yscale="log", title=name)
        ax.xaxis.get_major_locator().set_params(integer=True)
        ax.yaxis.set_major_formatter("{x:g}")
        if max(losses) < 100 * min(losses):  # Too few powers of ten to label it.
            ax.set_yscale("linear")
    return figure


def describe(result: Confusion) -> str:
    """A result in one sentence, for readers who cannot see the figure."""
    found = ", ".join(f"{label} {se:.1f}%" for label, se in result.sensitivity.dropna().items())
    baseline = f" (always N: {result.baseline().accuracy:.1f}%)" if "N" in result.classes else ""
    return f"Accuracy {result.accuracy:.1f}%{baseline}. Sensitivity: {found}."

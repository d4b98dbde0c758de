"""Plots of a classifier's results."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgkit.evaluation import Confusion
from ecgkit.evaluation.metrics import percent
from ecgkit.views.style import FADED, INK, colour, new_figure


def draw_confusion(ax: Axes, result: Confusion) -> None:
    """Draw the counts, shaded by each row's share so that rare classes show too."""
    shares = np.nan_to_num(percent(result.counts, result.support[:, None]))
    ax.imshow(shares, cmap="Greys", vmin=0, vmax=130, aspect="auto")
    for (row, column), count in np.ndenumerate(result.counts):
        ink = "white" if shares[row, column] > 70 else INK
        ax.text(column, row, f"{count:,}", ha="center", va="center", color=ink, fontsize=9)
    ax.set_xticks(range(len(result.classes)), result.classes)
    ax.set_yticks(range(len(result.classes)), result.classes)
    ax.set(xlabel="predicted class", ylabel="true class")


def draw_bars(ax: Axes, scores: pd.Series, title: str, before: pd.Series | None = None) -> None:
    """Draw a percentage for each class, with an earlier value in grey on its left."""
    places, width = np.arange(len(scores), dtype=float), 0.7
    ax.set_xticks(places, scores.index)
    if before is not None:
        width = 0.4
        _labelled_bars(ax, places - width / 2, before.reindex(scores.index), width, FADED)
        places = places + width / 2
    _labelled_bars(ax, places, scores, width, [colour(label) for label in scores.index])
    ax.set(ylim=(0, 110), yticks=range(0, 101, 25), ylabel="%", xlabel="class")
    ax.set_title(title, fontsize=11)


def _labelled_bars(
    ax: Axes, places: np.ndarray, values: pd.Series, width: float, colours: str | list[str]
) -> None:
    bars = ax.bar(places, values.fillna(0), width, color=colours)
    ax.bar_label(bars, ["n/a" if np.isnan(v) else f"{v:.0f}" for v in values], fontsize=9)


def plot_confusion(result: Confusion) -> Figure:
    """The confusion matrix, with the accuracy above it."""
    figure, ax = new_figure(size=(5, 3.4))
    draw_confusion(ax, result)
    ax.set_title(f"accuracy {result.accuracy:.2f}%")
    return figure


def plot_scores(result: Confusion, before: Confusion | None = None) -> Figure:
    """Each class's sensitivity and positive predictivity, beside an earlier result in grey."""
    figure, (left, right) = new_figure(1, 2, size=(9, 2.7))
    earlier = (before.sensitivity, before.positive_predictivity) if before else (None, None)
    draw_bars(left, result.sensitivity, "Sensitivity (Se): beats found", earlier[0])
    title = "Positive predictivity (+P): calls that were right"
    draw_bars(right, result.positive_predictivity, title, earlier[1])
    return figure


def plot_losses(histories: Mapping[str, Sequence[float]]) -> Figure:
    """The training loss after each epoch, one panel for each named history."""
    figure, axes = new_figure(1, len(histories), size=(9, 2.4), squeeze=False)
    for ax, (name, losses) in zip(axes[0], histories.items(), strict=True):
        ax.plot(np.arange(1, len(losses) + 1), losses, color=INK, marker=".")
        ax.set(xlabel="epoch", ylabel="loss", yscale="log", title=name)
        ax.xaxis.get_major_locator().set_params(integer=True)
    return figure


def describe(result: Confusion) -> str:
    """A result in one sentence, for readers who cannot see the figure."""
    found = ", ".join(f"{label} {se:.1f}%" for label, se in result.sensitivity.dropna().items())
    baseline = f" (always N: {result.baseline().accuracy:.1f}%)" if "N" in result.classes else ""
    return f"Accuracy {result.accuracy:.1f}%{baseline}. Sensitivity: {found}."

"""The workbench's three pictures: a run, two runs compared, and the beats in one cell."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from ecgkit.errors import require_choice
from ecgkit.views.scores import draw_confusion
from ecgkit.views.signals import amplitude_label
from ecgkit.views.style import FADED, INK, MARKERS, colour, new_figure
from ecgkit.workbench import Result, Summary, difference
from ecgkit.workbench.extraction import record_beats

SIZE = (9, 3)
BEATS_ON_A_PAGE = 5


def _panels(widths: tuple[int, ...], gap: float, **options: Any) -> tuple[Figure, Any]:
    """A row of panels with fixed margins. Fitting them would double the time of each redraw."""
    figure, axes = new_figure(1, len(widths), size=SIZE, width_ratios=widths, **options)
    figure.set_layout_engine(None)
    figure.subplots_adjust(left=0.09, right=0.985, bottom=0.26, top=0.84, wspace=gap)
    return figure, axes


def _draw_intervals(ax: Axes, table: pd.DataFrame, score: str, form: str) -> None:
    for place, (label, row) in enumerate(table.iterrows()):
        ax.vlines(place, row[f"{score} low"], row[f"{score} high"], color=colour(label))
        ax.plot(place, row[score], marker=MARKERS[label], color=colour(label))
    values = ["n/a" if np.isnan(value) else format(value, form) for value in table[score]]
    ticks = [f"{label}\n{value}" for label, value in zip(table.index, values, strict=True)]
    ax.set_xticks(range(len(table)), ticks, fontsize=9)
    ax.set_xlim(-0.5, len(table) - 0.5)


def _headline(figure: Figure, text: str, run: Summary) -> None:
    notice = "SIMULATED. " if run.data == "simulated" else ""
    # A user's name may hold dollar signs, which must not be read as a formula.
    figure.suptitle(f"{notice}{text} ({run.settings.protocol})", fontsize=11, parse_math=False)


def plot_run(run: Summary) -> Figure:
    """The confusion matrix, and each class's Se and +P with their 95% intervals."""
    figure, (left, *others) = _panels((5, 4, 4), 0.3)
    draw_confusion(left, run.confusion)
    table = run.table()
    for ax, score in zip(others, ("Se", "+P"), strict=True):
        _draw_intervals(ax, table, score, ".1f")
        ax.set(ylim=(-4, 104), ylabel=f"{score} (%), 95% interval")
    _headline(figure, run.name, run)
    return figure


def plot_difference(first: Summary, second: Summary) -> Figure:
    """The second run minus the first, for each class, with paired 95% intervals."""
    table = difference(first, second)
    figure, axes = _panels((1, 1, 1), 0.08, sharey=True)
    for ax, score in zip(axes, ("Se", "+P", "F1"), strict=True):
        ax.axhline(0, color=FADED, linewidth=1)
        _draw_intervals(ax, table, score, "+z.1f")
        ax.set_title(score, fontsize=10)
    axes[0].set_ylabel("points, 95% interval")
    _headline(figure, f"“{second.name}” minus “{first.name}”", second)
    return figure


@dataclass(frozen=True, eq=False)
class Page:
    """Some rows of one cell of the confusion matrix."""

    rows: np.ndarray
    number: int
    pages: int
    beats: int


def page_of(result: Result, true: str, predicted: str, number: int) -> Page:
    """The page with this number, counted from 1, or the nearest that exists."""
    for label in (true, predicted):
        require_choice("class", label, result.confusion.classes)
    rows = result.cell(true, predicted)
    pages = max(1, -(-len(rows) // BEATS_ON_A_PAGE))
    number = min(max(number, 1), pages)
    return Page(rows[(number - 1) * BEATS_ON_A_PAGE :][:BEATS_ON_A_PAGE], number, pages, len(rows))


def plot_cell(result: Result, true: str, predicted: str, page: int = 1) -> Figure:
    """Beats of class `true` that were called `predicted`, over their records' median beats."""
    shown, matrix = page_of(result, true, predicted, page), result.confusion
    figure, (left, right) = _panels((1, 2), 0.2)
    draw_confusion(left, matrix)
    corner = matrix.classes.index(predicted) - 0.5, matrix.classes.index(true) - 0.5
    left.add_patch(Rectangle(corner, 1, 1, fill=False, color=colour(true), lw=3, clip_on=False))
    if shown.beats:
        _draw_beats(right, result, shown.rows, colour(true))
    else:
        right.text(0.5, 0.5, "No beat is in this cell.", ha="center", color=INK)
        right.set_axis_off()
    text = f"{result.name}: {true} called {predicted}, page {shown.number} of {shown.pages}"
    _headline(figure, text, result)
    return figure


def _draw_beats(ax: Axes, result: Result, rows: np.ndarray, ink: str) -> None:
    records = {name: record_beats(name, result.settings) for name in set(result.records[rows])}
    medians = {name: np.median(beats.x, axis=0) for name, beats in records.items()}
    captions = []
    for slot, (name, place) in enumerate(
        zip(result.records[rows], result.places[rows], strict=True)
    ):
        beats = records[name]
        across = slot + np.linspace(-0.45, 0.45, beats.x.shape[1])
        ax.plot(across, medians[name], color=FADED, linewidth=1)
        ax.plot(across, beats.x[place], color=ink, linewidth=1.2)
        before, _, local, _ = beats.rr[place]
        seconds = beats.samples[place] / beats.fs
        captions.append(f"{name} at {seconds:.1f} s\nRR {before / local:.0%}")
    ax.set_xticks(range(len(rows)), captions, fontsize=8)
    width = beats.x.shape[1] / beats.fs
    ax.set(xlim=(-0.5, BEATS_ON_A_PAGE - 0.5), ylabel=amplitude_label(beats))
    legend = f"{width:.2f} s each; RR against the usual; grey is the record's median beat"
    ax.set_xlabel(legend, fontsize=9)

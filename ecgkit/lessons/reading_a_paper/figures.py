"""Pictures of the scoreboard. They are marked by what is stored, not by the data now in use."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ecgkit.experiments import Scoreboard
from ecgkit.systems.registry import system_classes
from ecgkit.views.style import FADED, INK, MARKERS, colour, new_figure

__all__ = ["plot_intervals", "plot_three_scores"]

INTRA, INTER = "#56B4E9", INK
LOOKS: dict[str, dict[str, Any]] = {
    "published intra": {"marker": "o", "ms": 10, "mfc": "none", "color": INTRA, "mew": 1.5},
    "our intra": {"marker": "o", "ms": 6, "color": INTRA},
    "published inter": {"marker": "s", "ms": 9, "mfc": "none", "color": INTER},
    "our inter": {"marker": "s", "ms": 6, "color": INTER},
}


def _figure(board: Scoreboard, columns: int, names: list[str]) -> tuple[Figure, Any]:
    height = 1.4 + 0.23 * len(names)
    figure, axes = new_figure(1, columns, size=(9, height), sharey=True, squeeze=False)
    ink = INK if board.is_real else "#B00020"
    stamp = {"x": 0.995, "ha": "right", "fontsize": 9, "weight": "bold", "parse_math": False}
    figure.supxlabel(board.stamp, color=ink, **stamp)
    axes[0, 0].set_yticks(range(len(names)), names, fontsize=9, parse_math=False)
    axes[0, 0].set_ylim(len(names) - 0.4, -0.6)
    for ax in axes[0]:
        ax.grid(axis="y", color="#EEEEEE")
    return figure, axes[0]


def plot_intervals(board: Scoreboard, without: str | None = None) -> Figure:
    """Plot each method's Se and +P for S and V, with 95% confidence intervals.

    The intervals come from a bootstrap of the patients, and of the seeds if there are several.

    Parameters
    ----------
    board
        The stored results, from `ecgkit.experiments.load_scoreboard`.
    without
        The name of a record of DS2 to leave out, such as "232", which holds most of the S beats.
        With None, all records count.

    Returns
    -------
    matplotlib.figure.Figure
        Four panels in percent, with a row for each method.

    Examples
    --------
    >>> from ecgkit.lessons.reading_a_paper import plot_intervals
    >>> from ecgkit.experiments import load_scoreboard
    >>> figure = plot_intervals(load_scoreboard(), without="232")
    >>> [ax.get_title() for ax in figure.axes]
    ['S Se', 'S +P', 'V Se', 'V +P']
    """
    figure, axes = _figure(board, 4, list(board.entries))
    rows = np.arange(len(board.entries))
    for pair, label in zip(axes.reshape(2, 2), "SV", strict=True):
        table = board.intervals(label, without)
        for ax, score in zip(pair, ("Se", "+P"), strict=True):
            ax.hlines(rows, table[f"{score} low"], table[f"{score} high"], color=colour(label))
            ax.plot(table[score], rows, MARKERS[label], color=colour(label), markersize=5)
            ax.set(xlim=(-4, 104), xlabel="%", title=f"{label} {score}")
    if without is not None:
        figure.suptitle(f"Without record {without}", parse_math=False)
    return figure


def plot_three_scores(board: Scoreboard) -> Figure:
    """Plot each method's published accuracy beside ours, on known and on unseen patients.

    "intra" means that training and test beats come from the same patients, and "inter" that the
    test patients are new. A star marks a paper whose task or measure differs from ours, or is
    unclear. Published figures are left out if the scoreboard comes from simulated data.

    Parameters
    ----------
    board
        The stored results, from `ecgkit.experiments.load_scoreboard`.

    Returns
    -------
    matplotlib.figure.Figure
        One panel in percent, with a row for each method. The dotted line is the first method's
        accuracy on DS2.

    Examples
    --------
    >>> from ecgkit.lessons.reading_a_paper import plot_three_scores
    >>> from ecgkit.experiments import load_scoreboard
    >>> figure = plot_three_scores(load_scoreboard())
    >>> "our inter" in figure.axes[0].get_legend_handles_labels()[1]
    True
    """
    table = board.accuracies()
    doubted = {name for name, kind in system_classes().items() if kind.caveats and board.is_real}
    figure, (ax,) = _figure(
        board, 1, [f"{name} *" if name in doubted else name for name in table.index]
    )
    rows = np.arange(len(table))
    ax.hlines(rows, table.min(axis=1), table.max(axis=1), color=FADED)
    ax.axvline(table["our inter"].iloc[0], color=INK, linestyle=":", linewidth=1)
    for column in table.dropna(axis=1, how="all"):
        ax.plot(table[column], rows, linestyle="none", label=column, **LOOKS[column])
    star = "; * the published task or measure differs, or is unclear" if doubted else ""
    ax.set_xlabel(f"accuracy (%); dotted: {table.index[0]} on DS2{star}", parse_math=False)
    figure.legend(loc="outside upper center", ncols=4, frameon=False)
    return figure

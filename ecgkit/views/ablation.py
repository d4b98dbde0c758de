"""An ablation study: the steps from our rebuild to a better one and to its paper's figure."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from ecgkit.views.style import FADED, INK, blank_figure

HEADINGS = {"improved": "Ways to a better system", "reason": "Ways to a better figure only"}
# Not the classes' colours. A marker and a word go with each.
FAIR, OTHER_TASK, LEAK = "#00695C", "#555555", "#B00020"
COLUMNS = (5, 92, 144)  # Points from the right edge of the axes.


def plot_ablation(study: pd.DataFrame) -> Figure:
    """Draw an ablation study: the test accuracy of a system after each change to it.

    An arrow shows the gain of one step, and a grey bar spans the results of the seeds. A vertical
    line marks the paper's figure. A step that leaks test data is marked with a cross. The columns
    on the right also give the mean F1 of the classes and the F1 of S, which accuracy hides.

    Parameters
    ----------
    study
        The table that `load_ablation` returns.

    Returns
    -------
    Figure
        A Matplotlib figure. A notebook shows it if it is the last value of a cell.

    Examples
    --------
    >>> from ecgkit.experiments import load_ablation
    >>> from ecgkit.views import plot_ablation
    >>> figure = plot_ablation(load_ablation("dbn"))
    """
    paths = [path for path in HEADINGS if (study["path"] == path).any()]
    heights = [1.6 + (study["path"] == path).sum() for path in paths]
    figure = blank_figure((9, 0.9 + 0.34 * sum(heights)), study.columns.name == "SIMULATED")
    axes = figure.subplots(len(paths), sharex=True, height_ratios=heights, squeeze=False)[:, 0]
    published = study["test"][study["path"] == "published"]
    for ax, path in zip(axes, paths, strict=True):
        _draw_steps(ax, study[study["path"].isin(["start", path])])
        ax.set_title(HEADINGS[path], loc="left", fontsize=11)
        for (name, at), dashes in zip(published.items(), ("--", ":"), strict=False):
            ax.axvline(at, color=INK, linestyle=dashes, linewidth=1, label=f"{name}: {at:g}")
    axes[-1].margins(x=0.08)
    axes[-1].set_xlabel(f"test accuracy (%): {study.columns.name or 'real data'}")
    if len(published):
        lines = axes[0].get_legend_handles_labels()
        figure.legend(*lines, loc="outside upper right", ncols=2, frameon=False)
    return figure


def _write_row(ax: Any, place: float, cells: list[str], colour: str) -> None:
    beside = {"xycoords": ax.get_yaxis_transform(), "textcoords": "offset points", "va": "center"}
    for points, cell in zip(COLUMNS, cells, strict=False):
        ax.annotate(cell, (1, place), (points, 0), color=colour, annotation_clip=False, **beside)


def _draw_steps(ax: Any, steps: pd.DataFrame) -> None:
    labels, colours = [], []
    scores = [name for name in ("mean F1", "S F1") if name in steps]
    _write_row(ax, -0.9, ["accuracy (gain)", *scores], INK)
    for place, (change, step) in enumerate(steps.iterrows()):
        colour = LEAK if step["leak"] else FAIR if step["path"] == "improved" else OTHER_TASK
        ax.hlines(place, step["lowest"], step["highest"], color=FADED, linewidth=7, alpha=0.6)
        ax.plot(step["test"], place, "X" if step["leak"] else "o", color=colour, markersize=8)
        if place:
            arrow = {"arrowstyle": "->", "color": colour, "shrinkA": 5, "shrinkB": 5}
            below = step["test"] - step["gain"], place - 1
            ax.annotate("", (step["test"], place), below, arrowprops=arrow)
        cells = [f"{step['test']:.2f}" + (f" ({step['gain']:+.2f})" if place else "")]
        cells += ["" if pd.isna(step[name]) else f"{step[name]:.1f}" for name in scores]
        _write_row(ax, place, cells, colour)
        labels.append(f"LEAK: {change}" if step["leak"] else change)
        colours.append(colour)
    ax.set_yticks(range(len(steps)), labels)
    for label, colour in zip(ax.get_yticklabels(), colours, strict=True):
        label.set_color(colour)
    ax.set_ylim(len(steps) - 0.5, -0.5)
    ax.spines[["top", "right"]].set_visible(False)

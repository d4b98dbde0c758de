"""Lesson 18's still figure."""

from matplotlib.figure import Figure

from ecgkit.experiments import load_scoreboard
from ecgkit.lessons.capstone.examination import YOURS, Exam, stored_ranking
from ecgkit.views.style import COLOURS, FADED, blank_figure


def plot_ranking(result: Exam | None = None) -> Figure:
    """Plot the methods of the stored scoreboard by their mean F1 on DS2.

    Parameters
    ----------
    result
        An `Exam`, which gets a coloured bar named "yours". It is left out if it is None, or if it
        has no place on the scoreboard.

    Returns
    -------
    matplotlib.figure.Figure
        A bar for each method, best first.

    Examples
    --------
    >>> from ecgkit.lessons.capstone import plot_ranking
    >>> figure = plot_ranking()
    >>> figure.axes[0].get_xlabel()
    'mean F1 of N, S and V on DS2 (%)'
    """
    scores = result.ranking() if result and result.is_ranked else stored_ranking()
    figure = blank_figure((9, 0.9 + 0.2 * len(scores)), simulated=False)
    ax = figure.subplots()
    colours = [COLOURS["V"] if name == YOURS else FADED for name in scores.index]
    ax.bar_label(ax.barh(scores.index, scores, color=colours), fmt="%.0f", padding=3, fontsize=9)
    ax.set(xlabel="mean F1 of N, S and V on DS2 (%)", xlim=(0, 100), ylim=(len(scores) - 0.4, -0.6))
    ax.set_title(load_scoreboard(view="fair").stamp, loc="right", fontsize=9)
    ax.tick_params(axis="y", labelsize=9)
    ax.spines[["top", "right"]].set_visible(False)
    return figure

"""Lesson 10's still figures."""

from collections.abc import Mapping, Sequence

from matplotlib.figure import Figure

from ecgkit.evaluation import Confusion
from ecgkit.views.style import COLOURS, INK, new_figure


def plot_front(fronts: Mapping[str, Sequence[Confusion]], label: str = "S") -> Figure:
    """Plot one class's sensitivity against its false positive rate, as for a Pareto front.

    Parameters
    ----------
    fronts
        Series of confusion matrices, by the name to show in the legend. Each matrix gives one
        point. Only the first four series are drawn.
    label
        The class whose scores are plotted.

    Returns
    -------
    matplotlib.figure.Figure
        One panel, in percent. The x axis is logarithmic above 1%.

    Examples
    --------
    >>> from ecgkit.evaluation import confusion
    >>> from ecgkit.lessons.genetic_ensembles import plot_front
    >>> front = [confusion(list("NNSS"), list(predicted)) for predicted in ("NNNS", "NSSS")]
    >>> figure = plot_front({"two votes": front})
    >>> figure.axes[0].lines[0].get_xydata().tolist()
    [[0.0, 50.0], [50.0, 100.0]]
    """
    figure, ax = new_figure(size=(7, 3.2))
    looks = zip("o^sD", (INK, COLOURS["S"], COLOURS["N"], COLOURS["F"]), strict=True)
    for (name, results), (marker, ink) in zip(fronts.items(), looks, strict=False):
        alarms = [100 - result.specificity[label] for result in results]
        found = [result.sensitivity[label] for result in results]
        ax.plot(alarms, found, marker, color=ink, markersize=4, label=name)
    ax.set(xlabel=f"false alarms: other beats called {label} (%)", ylabel=f"{label} Se (%)")
    ax.set_xscale("symlog", linthresh=1)
    ax.set_xticks((0, 1, 3, 10, 30, 100), ("0", "1", "3", "10", "30", "100"))
    ax.legend()
    return figure

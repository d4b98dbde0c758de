"""What every figure shares: class colours, size, and the mark of simulated data."""

import io
from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ecgkit.data import is_simulated

# Safe for colour-blind readers, and legible on white and on black. S and V, the two that are
# compared most, differ in lightness too. A marker or a letter always goes with a colour.
COLOURS = {"N": "#1F83C7", "S": "#E69F00", "V": "#D81B60", "F": "#009E73", "Q": "#9B7FD4"}
MARKERS = {"N": "o", "S": "^", "V": "s", "F": "D", "Q": "X"}
DASHES: dict[str, Any] = {"N": "solid", "S": "dotted", "V": "dashed"}
INK = "#222222"
PAPER = "#FFFFFF"
FADED = "#AAAAAA"
DPI = 90
WIDTH = 850  # Pixels of a notebook's output in a window of 1280, beside the file browser.


class LessonFigure(Figure):
    """A figure that shows itself in a notebook. Pyplot never holds it, so nothing needs closing."""

    def _repr_png_(self) -> bytes:
        return to_png(self)


def new_figure(
    rows: int = 1, columns: int = 1, *, size: tuple[float, float] = (9, 3), **options: Any
) -> tuple[Figure, Any]:
    """Make a figure and its axes in the course's style, as `plt.subplots` does.

    If the data is simulated, the figure says so. Pyplot does not hold the figure, so you need not
    close it, and `plt.show()` does not show it.

    Parameters
    ----------
    rows, columns
        The size of the grid of axes.
    size
        The width and the height, in inches.
    **options
        Options of Matplotlib's `Figure.subplots`, such as `sharex` or `squeeze`.

    Returns
    -------
    figure
        A Matplotlib figure. A notebook shows it if it is the last value of a cell.
    axes
        One `Axes`, or an array of them if there are several.

    Examples
    --------
    >>> from ecgkit.views import new_figure
    >>> figure, axes = new_figure(1, 2, sharey=True)
    >>> lines = axes[0].plot([0, 1, 0])
    >>> axes.shape
    (2,)
    """
    figure = blank_figure(size, is_simulated())
    axes = figure.subplots(rows, columns, **options)
    for ax in figure.axes:
        ax.spines[["top", "right"]].set_visible(False)
    return figure, axes


def blank_figure(size: tuple[float, float], simulated: bool) -> Figure:
    """A figure without axes, of this size in inches."""
    figure = LessonFigure(figsize=size, dpi=DPI, layout="constrained")
    if simulated:
        notice = "SIMULATED DATA. For the real data, run `ecgkit data`."
        figure.supxlabel(notice, x=0.995, ha="right", color="#B00020", fontsize=9, weight="bold")
    return figure


def colour(label: str) -> str:
    """The colour of an AAMI class, or ink for any other label."""
    return COLOURS.get(label, INK)


def to_png(figure: Figure) -> bytes:
    """The figure as a PNG file."""
    buffer = io.BytesIO()
    figure.set_dpi(DPI)
    FigureCanvasAgg(figure).print_png(buffer)  # savefig would draw it twice.
    return buffer.getvalue()

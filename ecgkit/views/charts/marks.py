"""What a panel can hold, as plain data. A mark with a `label` appears in the legend."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ecgkit.views.style import INK


@dataclass(frozen=True, eq=False)
class Found:
    """The group of beats behind a cell or a cloud of points. A click shows them in the ECG viewer.

    Attributes
    ----------
    title
        The name of the group. Keep it the same after every move of a control.
    records
        The record name of each beat, as an array. None means that the beats are in the scene's own
        strip.
    samples
        The sample number of each beat, as an array.
    where
        A function that returns a boolean mask, which picks the group's beats from `records` and
        `samples`. It is called only when needed. With None, all the beats belong to the group.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.views.charts import Found
    >>> samples, labels = np.array([300, 600, 900]), np.array(["N", "V", "V"])
    >>> Found("V beats", np.full(3, "208"), samples, lambda: labels == "V").rows().tolist()
    [1, 2]
    """

    title: str
    records: np.ndarray | None
    samples: np.ndarray
    where: Callable[[], np.ndarray] | None = None

    def rows(self) -> np.ndarray:
        """The places of the group's beats in `records` and `samples`."""
        return np.flatnonzero(self.where()) if self.where else np.arange(len(self.samples))


@dataclass(frozen=True, eq=False)
class Lines:
    """One line, or several lines of the same style, for a `Panel`.

    Attributes
    ----------
    x, y
        The coordinates, of shape (points,). A `y` of shape (lines, points) gives one line for each
        row. NaN leaves a gap.
    colour
        A colour such as "#1F83C7". The default is the colour of text.
    width
        The width of the line in pixels. With 0, only the markers are drawn.
    dash : {"solid", "dashed", "dotted", "dashdot"}
        The style of the line.
    opacity
        From 0 (invisible) to 1 (solid).
    marker : {None, "o", "^", "s", "D", "X"}
        The marker at each point: none, a circle, a triangle, a square, a diamond or a cross.
    size
        The size of a marker in pixels.
    label
        Its text in the legend. Without one, it is not in the legend.

    Examples
    --------
    >>> from ecgkit.views.charts import Lines, Panel
    >>> panel = Panel([Lines([1, 2, 3], [0.9, 0.5, 0.4], marker="o", label="loss")])
    """

    x: ArrayLike
    y: ArrayLike
    colour: str = INK
    width: float = 1.5
    dash: Literal["solid", "dashed", "dotted", "dashdot"] = "solid"
    opacity: float = 1
    marker: str | None = None
    size: float = 5
    label: str = ""


@dataclass(frozen=True, eq=False)
class Points:
    """A scatter plot of beats, for a `Panel`. A click on a point shows its beat.

    If the points need no clicks, use `Lines` with `width=0`, which draws markers faster.

    Attributes
    ----------
    x, y
        The coordinates, of shape (beats,).
    found
        The `Found` group, with one beat for each point, in the same order.
    colour
        A colour such as "#1F83C7". The default is the colour of text.
    marker : {"o", "^", "s", "D", "X"}
        A circle, a triangle, a square, a diamond or a cross.
    size
        The size of a marker in pixels.
    opacity
        From 0 (invisible) to 1 (solid).
    label
        Its text in the legend. Without one, it is not in the legend.

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.views.charts import Found, Panel, Points
    >>> beats = load_beats(208)
    >>> found = Found("All beats", beats.records, beats.samples)
    >>> panel = Panel([Points(beats.x.min(axis=1), beats.x.max(axis=1), found)])
    """

    x: ArrayLike
    y: ArrayLike
    found: Found
    colour: str = INK
    marker: str = "o"
    size: float = 6
    opacity: float = 0.7
    label: str = ""


@dataclass(frozen=True, eq=False)
class Shapes:
    """Filled polygons, for a `Panel`.

    Attributes
    ----------
    x, y
        The corners, of shape (polygons, corners). `outline` makes them for rectangles.
    colour
        One colour such as "#1F83C7", or one for each polygon.
    opacity
        From 0 (invisible) to 1 (solid). Give one value, or one for each polygon.
    label
        Its text in the legend. Without one, it is not in the legend.

    Examples
    --------
    >>> from ecgkit.views.charts import Panel, Shapes
    >>> triangle = Shapes([[0, 1, 2]], [[0, 1, 0]], "#1F83C7", opacity=0.5)
    >>> panel = Panel([triangle])
    """

    x: ArrayLike
    y: ArrayLike
    colour: str | Sequence[str] = INK
    opacity: ArrayLike = 1
    label: str = ""


@dataclass(frozen=True, eq=False)
class Texts:
    """Texts at given points, for a `Panel`.

    Attributes
    ----------
    x, y
        The coordinates, of shape (texts,).
    texts
        The text at each point.
    colour
        A colour such as "#1F83C7". The default is the colour of text.
    align : {"center", "left", "right"}
        Which part of each text lies at its point: the middle, the left end or the right end.
    offset
        How far the texts are moved to the right and up, in pixels.

    Examples
    --------
    >>> from ecgkit.views.charts import Panel, Texts
    >>> panel = Panel([Texts([-0.2, 0, 0.3], [0.1, 1, 0.3], ["P", "R", "T"], offset=(0, 8))])
    """

    x: ArrayLike
    y: ArrayLike
    texts: Sequence[str]
    colour: str = INK
    align: Literal["left", "center", "right"] = "center"
    offset: tuple[int, int] = (0, 0)


@dataclass(frozen=True, eq=False)
class Picture:
    """An image of a matrix (a heat map), for a `Panel`.

    Attributes
    ----------
    image
        The values, as an array of shape (rows, columns).
    x, y
        The ranges that the image covers on the axes. Its first column is at `x[0]`, and its first
        row is at `y[0]`.
    colours
        The name of a Matplotlib colour map.
    limits
        The values at the two ends of the colour map.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.views.charts import Panel, Picture
    >>> panel = Panel([Picture(np.eye(8), (0, 8), (0, 8), "Greys", limits=(0, 1))], square=True)
    """

    image: np.ndarray
    x: tuple[float, float]
    y: tuple[float, float]
    colours: str = "RdBu_r"
    limits: tuple[float, float] = (-1, 1)


@dataclass(frozen=True, eq=False)
class Cells:
    """An invisible grid that takes clicks, for a `Panel`. A click on a cell shows its beats.

    Attributes
    ----------
    found
        A `Found` group for each cell. `found[row][column]` lies around x = column and y = row. Give
        at least two rows and two columns.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.views.charts import Cells, Found, Panel, Scene
    >>> records, samples = np.array(["208"]), np.array([3600])
    >>> grid = [[Found(f"{a} as {b}", records, samples) for b in "NV"] for a in "NV"]
    >>> list(Scene([Panel([Cells(grid)])]).groups())
    ['N as N', 'N as V', 'V as N', 'V as V']
    """

    found: Sequence[Sequence[Found]]


Mark = Lines | Points | Shapes | Texts | Picture | Cells

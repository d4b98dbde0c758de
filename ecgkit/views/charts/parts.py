"""Bars and rules, made of marks."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ecgkit.views.charts.marks import Lines, Shapes, Texts
from ecgkit.views.style import FADED, INK


def outline(left: ArrayLike, right: ArrayLike, low: ArrayLike, high: ArrayLike) -> tuple[Any, Any]:
    """Compute the corners of rectangles, as the `x` and `y` of `Shapes`.

    Parameters
    ----------
    left, right, low, high
        The positions of the four sides. Each is one number, or one for each rectangle.

    Returns
    -------
    x, y
        The corners, each of shape (rectangles, 4).

    Examples
    --------
    >>> from ecgkit.views.charts import outline
    >>> outline(0, 2, 0, 1)
    (array([[0, 2, 2, 0]]), array([[0, 0, 1, 1]]))
    """
    left, right, low, high = np.broadcast_arrays(*map(np.atleast_1d, (left, right, low, high)))
    return np.column_stack([left, right, right, left]), np.column_stack([low, low, high, high])


def bars(
    places: ArrayLike,
    values: ArrayLike,
    colour: str | Sequence[str] = INK,
    width: float = 0.7,
    texts: Sequence[str] | None = None,
    lying: bool = False,
) -> list[Shapes | Texts]:
    """Make the marks of a bar chart. Each bar starts at zero, and has a text at its end.

    Parameters
    ----------
    places
        The position of the middle of each bar, of shape (bars,).
    values
        The length of each bar. NaN gives no bar.
    colour
        One colour such as "#1F83C7", or one for each bar.
    width
        The thickness of a bar, in the unit of `places`.
    texts
        The text of each bar. By default it is the value as a whole number, or "n/a" for NaN.
    lying
        Whether the bars are horizontal.

    Returns
    -------
    list
        A `Shapes` and a `Texts`, to use as the marks of a `Panel`.

    Examples
    --------
    >>> from ecgkit.views.charts import bars
    >>> shapes, texts = bars([0, 1], [99.2, float("nan")])
    >>> texts.texts
    ['99', 'n/a']
    """
    places, values = np.asarray(places, dtype=float), np.asarray(values, dtype=float)
    texts = texts or ["n/a" if np.isnan(value) else f"{value:,.0f}" for value in values]
    ends = np.nan_to_num(values)
    across, along = outline(places - width / 2, places + width / 2, 0, ends)
    if lying:
        return [Shapes(along, across, colour), Texts(ends, places, texts, INK, "left", (4, 0))]
    return [Shapes(across, along, colour), Texts(places, ends, texts, offset=(0, 8))]


def rule(*, x: float | None = None, y: float | None = None, **look: Any) -> Lines:
    """Make a vertical or a horizontal line across a whole panel.

    Parameters
    ----------
    x
        The position of a vertical line. Give either `x` or `y`.
    y
        The position of a horizontal line.
    **look
        Other attributes of `Lines`, such as `colour`, `dash` or `label`. By default the line is
        thin and grey.

    Returns
    -------
    Lines
        A mark for a `Panel`.

    Examples
    --------
    >>> from ecgkit.views.charts import Lines, Panel, rule
    >>> panel = Panel([Lines([0, 1, 2], [0, 1, 0]), rule(y=0.5, dash="dashed", label="threshold")])
    """
    ends = [-np.inf, np.inf]
    look = {"colour": FADED, "width": 1, **look}
    return Lines(ends if x is None else [x, x], ends if y is None else [y, y], **look)

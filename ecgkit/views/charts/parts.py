"""Bars and rules, made of marks."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ecgkit.views.charts.marks import Lines, Shapes, Texts
from ecgkit.views.style import FADED, INK


def outline(left: ArrayLike, right: ArrayLike, low: ArrayLike, high: ArrayLike) -> tuple[Any, Any]:
    """The corners of rectangles, as the `x` and `y` of `Shapes`."""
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
    """Bars from zero, each with its text (default: its value) at its end."""
    places, values = np.asarray(places, dtype=float), np.asarray(values, dtype=float)
    texts = texts or ["n/a" if np.isnan(value) else f"{value:,.0f}" for value in values]
    ends = np.nan_to_num(values)
    across, along = outline(places - width / 2, places + width / 2, 0, ends)
    if lying:
        return [Shapes(along, across, colour), Texts(ends, places, texts, INK, "left", (4, 0))]
    return [Shapes(across, along, colour), Texts(places, ends, texts, offset=(0, 8))]


def rule(*, x: float | None = None, y: float | None = None, **look: Any) -> Lines:
    """A line across the whole panel, upright at `x` or level at `y`."""
    ends = [-np.inf, np.inf]
    look = {"colour": FADED, "width": 1, **look}
    return Lines(ends if x is None else [x, x], ends if y is None else [y, y], **look)

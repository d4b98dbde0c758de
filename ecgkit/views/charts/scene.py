"""A widget's picture as plain data: panels side by side, and perhaps an ECG strip above them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from ecgkit.data import is_simulated
from ecgkit.views.charts.marks import Cells, Found, Lines, Mark, Picture, Points, Shapes
from ecgkit.views.viewer.strip import Strip

ROUND_NUMBERS = MaxNLocator(5, steps=[1, 2, 5, 10])
ROUND_LIMITS = MaxNLocator(12, steps=[1, 2.5, 5, 10])
MARGIN = 0.02  # Of the data's range, where an axis has no limits.


@dataclass(frozen=True)
class Axis:
    """Limits default to the data's; fixed ones keep a picture calm, and redraw faster.

    `limits` may run backwards. `ticks` are places, or texts by place.
    """

    label: str = ""
    limits: tuple[float, float] | None = None
    ticks: Sequence[float] | Mapping[Any, str] | None = None


@dataclass(frozen=True)
class FittedAxis:
    """An axis with nothing left to choose, so that the live figure and its still agree."""

    label: str
    limits: tuple[float, float]
    ticks: dict[float, str]


@dataclass(frozen=True, eq=False)
class Panel:
    """Marks on two axes. `share` is its part of the width; `square` makes it as wide as tall.

    Give the same kinds of mark in the same order every time, empty if need be: the figure then
    only changes their data.
    """

    marks: Sequence[Mark]
    title: str = ""
    x: Axis = Axis()
    y: Axis = Axis()
    share: float = 1
    square: bool = False

    def fitted(self) -> tuple[list[Mark], FittedAxis, FittedAxis]:
        """The axes, and the marks with any endless line or band cut at their limits."""
        placed = [mark for mark in self.marks if not isinstance(mark, Cells)]
        x, y = (
            _fit(axis, [getattr(mark, name) for mark in placed], padded)
            for axis, name, padded in (
                (self.x, "x", any(isinstance(mark, Points) for mark in placed)),
                (self.y, "y", not any(isinstance(mark, Picture) for mark in placed)),
            )
        )
        marks = [
            replace(mark, x=_ended(mark.x, x), y=_ended(mark.y, y))
            if isinstance(mark, Lines | Shapes)
            else mark
            for mark in self.marks
        ]
        return marks, x, y

    def legend(self) -> list[Lines | Points | Shapes]:
        """The marks that have a label and something to show."""
        named = (mark for mark in self.marks if isinstance(mark, Lines | Points | Shapes))
        return [mark for mark in named if mark.label and np.size(mark.y)]


@dataclass(frozen=True, eq=False)
class Scene:
    """What an `Explorer` shows.

    Attributes
    ----------
    height : of the panels with their titles, in pixels.
    opened : the title of the `Found` whose beats show before any click.
    """

    panels: Sequence[Panel] = ()
    strip: Strip | None = None
    height: int = 250
    opened: str | None = None
    simulated: bool = field(default_factory=is_simulated)

    def groups(self) -> dict[str, Found]:
        """Every group of beats that a click can show below the panels, by title."""
        every = (found for panel in self.panels for found in _groups(panel))
        return {found.title: found for found in every if found.records is not None}


def _groups(panel: Panel) -> Iterator[Found]:
    for mark in panel.marks:
        if isinstance(mark, Points):
            yield mark.found
        elif isinstance(mark, Cells):
            yield from (found for row in mark.found for found in row)


def _fit(axis: Axis, values: list[np.ndarray], padded: bool) -> FittedAxis:
    limits = axis.limits or _span(values, padded)
    low, high = sorted(limits)
    given: Any = ROUND_NUMBERS.tick_values(low, high) if axis.ticks is None else axis.ticks
    if not isinstance(given, Mapping):
        given = {tick: f"{round(tick, 9) + 0:,g}".replace("-", "−") for tick in given}
    slack = 1e-9 * (high - low)
    inside = {
        float(at): str(text) for at, text in given.items() if low - slack <= at <= high + slack
    }
    return FittedAxis(axis.label, (float(limits[0]), float(limits[1])), inside)


def _span(values: list[np.ndarray], padded: bool) -> tuple[float, float]:
    every = np.concatenate([np.empty(0), *(np.ravel(some) for some in values)])
    every = every[np.isfinite(every)]
    if len(every) == 0:
        return 0, 1
    low, high = every.min(), every.max()
    if high == low:
        return low - 0.5, high + 0.5
    if not padded:
        return low, high
    # Out to round numbers, so that a small change of the data leaves the axis alone.
    margin = MARGIN * (high - low)
    steps = ROUND_LIMITS.tick_values(low - margin, high + margin)
    return steps[0], steps[-1]


def _ended(values: object, axis: FittedAxis) -> np.ndarray:
    low, high = sorted(axis.limits)
    return np.nan_to_num(np.asarray(values, dtype=float), nan=np.nan, neginf=low, posinf=high)

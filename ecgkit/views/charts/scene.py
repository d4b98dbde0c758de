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
    """The label, the limits and the ticks of one axis of a `Panel`.

    Attributes
    ----------
    label
        The text beside the axis. Include the unit.
    limits
        The values at the two ends, which may run backwards. By default they follow the data. Fixed
        limits keep the picture steady, and it is redrawn faster.
    ticks
        The positions of the ticks, or a dict from each position to its text. By default they are
        round numbers.

    Examples
    --------
    >>> from ecgkit.views.charts import Axis, Panel, bars
    >>> x, y = Axis("class", ticks={0: "N", 1: "V"}), Axis("sensitivity (%)", (0, 110))
    >>> panel = Panel(bars([0, 1], [99, 85]), x=x, y=y)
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
    """One chart of a `Scene`: some marks on two axes.

    Give the same kinds of mark in the same order every time, even if some are empty. The figure
    then only needs to change their data.

    Attributes
    ----------
    marks
        What is drawn, from back to front: `Lines`, `Points`, `Shapes`, `Texts`, `Picture` or
        `Cells`.
    title
        The text above the panel.
    x, y
        The horizontal and the vertical `Axis`.
    share
        Its width, relative to the other panels of the scene.
    square
        Whether the panel is as wide as it is tall.

    Examples
    --------
    >>> from ecgkit.views.charts import Axis, Lines, Panel
    >>> panel = Panel([Lines([1, 2, 3], [0.9, 0.5, 0.4])], "Training", Axis("epoch"), Axis("loss"))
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
    """What an `Explorer` shows: panels side by side, and perhaps an ECG strip above them.

    Attributes
    ----------
    panels
        The `Panel` objects, from left to right.
    strip
        A `Strip` to show in the ECG viewer above the panels, or None.
    height
        The height of the panels with their titles, in pixels.
    opened
        The title of the `Found` group whose beats are shown before any click, or None.
    simulated
        Whether the picture is marked as simulated data. By default it is marked if the course is
        using simulated data.

    Examples
    --------
    >>> from ecgkit.views.charts import Lines, Panel, Scene, bars
    >>> loss = Panel([Lines([1, 2, 3], [0.9, 0.5, 0.4])], "Loss", share=2)
    >>> scene = Scene([loss, Panel(bars([0, 1], [99, 85]), "Sensitivity")], height=200)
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

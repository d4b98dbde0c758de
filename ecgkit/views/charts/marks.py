"""What a panel can hold, as plain data. A mark with a `label` appears in the legend."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ecgkit.views.style import INK


@dataclass(frozen=True, eq=False)
class Found:
    """The beats behind a cell or a cloud of points, which a click shows in the ECG viewer.

    Attributes
    ----------
    title : names the group, in the same words after every move of a control.
    records, samples : where each beat is. No `records` means in the scene's own strip.
    where : picks the group's beats from those, as a mask. It is called only when needed.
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
    """One line, or one for each row of `y`. NaN leaves a gap; `width=0` leaves only markers."""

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
    """Points that can be clicked, one for each beat of `found`. `Lines` draws markers faster."""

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
    """Filled polygons, one for each row of `x` and `y`, with one colour or one each."""

    x: ArrayLike
    y: ArrayLike
    colour: str | Sequence[str] = INK
    opacity: ArrayLike = 1
    label: str = ""


@dataclass(frozen=True, eq=False)
class Texts:
    """Texts at points, moved right and up by `offset` pixels."""

    x: ArrayLike
    y: ArrayLike
    texts: Sequence[str]
    colour: str = INK
    align: Literal["left", "center", "right"] = "center"
    offset: tuple[int, int] = (0, 0)


@dataclass(frozen=True, eq=False)
class Picture:
    """An image over the ranges `x` and `y`, with its first row at `y[0]`."""

    image: np.ndarray
    x: tuple[float, float]
    y: tuple[float, float]
    colours: str = "RdBu_r"  # A Matplotlib colour map.
    limits: tuple[float, float] = (-1, 1)


@dataclass(frozen=True, eq=False)
class Cells:
    """An unseen grid that takes clicks. `found[row][column]` lies around x = column, y = row."""

    found: Sequence[Sequence[Found]]


Mark = Lines | Points | Shapes | Texts | Picture | Cells

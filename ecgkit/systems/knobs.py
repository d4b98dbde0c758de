"""A system's hyperparameters: how they are declared, and which values they take."""

from dataclasses import field
from numbers import Integral, Real
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ecgkit.beats.windows import RATE
from ecgkit.errors import EcgkitError, require_choice

Value = TypeVar("Value")
STAGES = ("beats", "features", "model")
ALL = 1_000_000  # More beats than any class has.


class Knob(NamedTuple):
    """`values` are the choices. Numbers are steps: any number between the ends is allowed too."""

    help: str
    values: tuple[Any, ...]
    unit: str
    stage: str = "model"

    @property
    def is_number(self) -> bool:
        return type(self.values[0]) in (int, float)

    def checked(self, name: str, value: Any) -> Any:
        """The value as plain Python, if the knob takes it."""
        value = value.item() if isinstance(value, np.generic) else value
        if self.is_number:
            kind = int if all(type(step) is int for step in self.values) else float
            return checked_number(name, value, kind, min(self.values), max(self.values))
        require_choice(name, value, self.values)
        return self.values[self.values.index(value)]

    def allowed(self) -> str:
        if self.is_number:
            return f"{min(self.values):,.10g} to {max(self.values):,.10g} {self.unit}".strip()
        return ", ".join(map(str, self.values))


def knob(
    default: Value,
    help: str,
    values: tuple[Any, ...] = (False, True),
    unit: str = "",
    *,
    stage: str = "model",
) -> Value:
    """Declare a hyperparameter in the body of a `System`.

    Parameters
    ----------
    default
        The value that is used unless another is given.
    help
        One sentence that says what the knob does.
    values
        The choices. For a number, the steps that a menu offers: every number from the lowest to
        the highest is then allowed, but only whole numbers if all the steps are integers.
    unit
        The unit of a number, such as "ms".
    stage : {"beats", "features", "model"}
        The stage of the workbench's screen that shows the knob.

    Returns
    -------
    dataclasses.Field
        A field, which becomes a parameter of the system.

    Examples
    --------
    >>> from ecgkit.systems import System, knob
    >>> class Neighbours(System):
    ...     k: int = knob(5, "How many neighbours vote.", (1, 5, 25))
    >>> Neighbours(k=3).k, Neighbours.knobs()["k"].allowed()
    (3, '1 to 25')
    """
    require_choice("stage", stage, STAGES)
    return field(default=default, metadata={"knob": Knob(help, tuple(values), unit, stage)})


def checked_number(name: str, value: Any, kind: type, low: float, high: float) -> Any:
    is_number = isinstance(value, Integral if kind is int else Real) and not isinstance(value, bool)
    if not (is_number and low <= value <= high):
        wanted = "a whole number" if kind is int else "a number"
        raise EcgkitError(f"{name} is {value!r:.40}. Give {wanted} from {low:,} to {high:,}.")
    return kind(value)


def window_knobs(before: int, after: int) -> dict[str, float]:
    """The knobs for a window that a paper gives in samples at 360 Hz."""
    return {
        "before_ms": float(round(1000 * before / RATE)),
        "after_ms": float(round(1000 * after / RATE)),
    }

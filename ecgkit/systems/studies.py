"""What a system's file says about the experiments on it. `ecgkit.experiments` runs them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

Knobs = Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Step:
    """One change, on top of the steps before it.

    Attributes
    ----------
    knobs, protocol : what it changes of the system, and of the `Protocol`.
    best_of : further knobs. Each is scored, and the best score kept, which is a leak.
    headline : what tells it apart, if the table `headlines` has its row. The last step has one.
    """

    name: str
    change: str
    knobs: Knobs = field(default_factory=dict)
    protocol: Mapping[str, Any] = field(default_factory=dict)
    best_of: tuple[Knobs, ...] = ({},)
    headline: str = ""


@dataclass(frozen=True, kw_only=True)
class Ablation:
    """One system under one protocol: as we rebuilt it, and changed step by step.

    Attributes
    ----------
    variant, protocol : the paper's run that it starts from, at the size "full".
    as_published : the knobs that follow the paper, with our choices where it is silent.
    passed_over : for each of those choices, the other values that were tried.
    improvements : honest changes, chosen on validation data.
    reasons : what could lift the faithful system's figure without making it better.
    quick : knobs that the size "quick" sets last.
    averaged : if the paper may print a one-vs-rest average, over how many classes.
    other_reading : what its published figure is when counted the other way, with a label.
    sweep, published_sweep : the paper's own sweep. The knobs of each row and column, and the
        accuracy that the paper gives there.
    is_random : whether its training depends on the seed at all.
    """

    title: str
    variant: str | None = None
    protocol: str = "intra"
    as_published: Knobs
    passed_over: Mapping[str, tuple[Any, ...]]
    improvements: tuple[Step, ...]
    reasons: tuple[Step, ...] = ()
    quick: Knobs
    averaged: int = 0
    other_reading: tuple[str, float] | None = None
    sweep: Mapping[tuple[str, int], Knobs] = field(default_factory=dict)
    published_sweep: Mapping[str, Mapping[int, float]] = field(default_factory=dict)
    is_random: bool = True


class Tuning(NamedTuple):
    """The one knob that the fair view tunes, or "variant"; its values; and knobs that it fixes."""

    knob: str
    values: tuple[Any, ...]
    fixed: Knobs = {}


# The fair view trains on a seventh of DS1. Epochs that were set for all of it are raised, to give
# as many steps.
LONGER = 7


def epoch_tuning(size: str, **fixed: Any) -> Tuning:
    return Tuning("epochs", (4, 8, 16) if size == "full" else (2, 4, 8), fixed)

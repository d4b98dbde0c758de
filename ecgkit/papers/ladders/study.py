"""What is tried on one published system, and the figure that it is held against."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ecgkit.evaluation import Confusion
from ecgkit.papers.ladders.trial import Trial

Settings = Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Step:
    """One change, on top of the steps before it.

    Attributes
    ----------
    settings : the arguments of the study's `score` that it changes.
    leak : whether it lets the test set into the training or the choices.
    best_of : further settings. Each is scored, and the best score kept, which is a leak too.
    """

    name: str
    change: str
    settings: Settings = field(default_factory=dict)
    leak: bool = False
    best_of: tuple[Settings, ...] = ({},)

    @property
    def leaks(self) -> bool:
        return self.leak or len(self.best_of) > 1


@dataclass(frozen=True, kw_only=True)
class Study:
    """One system under one protocol.

    Attributes
    ----------
    experiment, run, protocol : where its published accuracy is listed.
    score : from a `Trial` and settings to the confusion matrix.
    as_published : the settings that follow the paper, with our picks where it is silent.
    passed_over : for each of those picks, the other values that were tried.
    improvements : honest changes, chosen on validation data.
    reasons : what could lift the faithful system's figure without making it better.
    averaged : if the paper may print a one-against-rest average, over how many classes.
    other_reading : what its published figure is when counted the other way, with a label.
    sweep : the paper's own sweep: for each row and column, the settings.
    is_random : whether its training depends on the seed at all.
    extras : the further keys that every run of its experiment has.
    """

    title: str
    experiment: str
    run: str
    protocol: str = "intra"
    score: Callable[..., Confusion]
    as_published: Settings
    passed_over: Mapping[str, tuple[Any, ...]]
    improvements: tuple[Step, ...]
    reasons: tuple[Step, ...] = ()
    averaged: int = 0
    other_reading: tuple[str, float] | None = None
    sweep: Mapping[tuple[str, int], Settings] = field(default_factory=dict)
    is_random: bool = True
    extras: Callable[[Trial, Settings], dict[str, Any]] = lambda trial, settings: {}

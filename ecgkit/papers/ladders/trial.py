"""One training of a system, and where it is scored: on validation data, or on the test set."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ecgkit.beats import DS1, DS2, Beats, random_split
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.evaluation import Confusion

FOLDS = 3
Records = tuple[str, ...]


@dataclass(frozen=True)
class Trial:
    """`draw` sets the test set, and `seed` all else. So no seed validates on another's test."""

    size: str
    draw: int
    seed: int
    on_test: bool

    @property
    def is_full(self) -> bool:
        return self.size == "full"

    def sides(self, train: Any, test: Any) -> tuple[Any, Any]:
        """What to train on and what to score. Validation is a fifth of `train`."""
        return (train, test) if self.on_test else random_split(train, seed=self.seed)

    def patients(self) -> list[tuple[Records, Records]]:
        """The records to train on and those to score. Validation is each fold of DS1 in turn."""
        if self.on_test:
            return [(DS1, DS2)]
        folds = [DS1[fold::FOLDS] for fold in range(FOLDS)]
        return [(tuple(name for name in DS1 if name not in held), held) for held in folds]


def scored_beats(beats: Beats, records: Records) -> Beats:
    """These records' beats of the classes that are scored on new patients."""
    return beats[np.isin(beats.records, records) & np.isin(beats.labels, INTER_CLASSES)]


def pooled(results: Iterable[Confusion]) -> Confusion:
    """The sum of matrices that share their classes."""
    first, *others = results
    return Confusion(sum((other.counts for other in others), first.counts), first.classes)

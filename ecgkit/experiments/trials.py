"""One quick training on DS1, scored on the same patients or on new ones. A widget can wait for it.

The test beats are the same either way: a sample from every second record of DS1. "same" trains on
all other beats of DS1, and "new" only on the other records. DS2 is never read.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from sklearn.base import clone

from ecgkit._runtime.digests import code_digest, is_own_module
from ecgkit.beats import DS1, BeatIndex, index_beats, random_split, subsample
from ecgkit.beats.filters import Filter
from ecgkit.beats.sources import DatabaseRecord
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.data import prepare
from ecgkit.data.cache import Arrays
from ecgkit.data.source import source_name
from ecgkit.evaluation import Confusion
from ecgkit.experiments.fitting import cached_result
from ecgkit.systems import System

PATIENTS = ("same", "new")
TEST_BEATS = 1500  # Of each class, at most.


class _HeldRecord(DatabaseRecord):
    """Reading a signal again takes longer than a linear model trains."""

    def filtered(self, filter: str | Filter) -> Arrays:
        return _filtered(self.name, self.data, filter)


@lru_cache(maxsize=len(DS1))  # One filter's signals, which take 57 MB.
def _filtered(name: str, _data: str, filter: str | Filter) -> Arrays:
    return DatabaseRecord(name).filtered(filter)


class Sides(NamedTuple):
    """`weights` says for how many beats of its class each test beat stands."""

    train: BeatIndex
    test: BeatIndex
    weights: np.ndarray
    digest: str


def ds1_sides(patients: str) -> Sides:
    prepare("mitdb", records=DS1)
    return _sides(patients, source_name())


@lru_cache(maxsize=len(PATIENTS))
def _sides(patients: str, _data: str) -> Sides:
    beats = index_beats(DS1).of_classes(INTER_CLASSES)
    beats = replace(beats, sources=tuple(_HeldRecord(one.name) for one in beats.sources))
    is_scored = np.isin(beats.records, DS1[1::2])
    spare, scored = random_split(beats[is_scored], test_share=0.5)
    train = beats[~is_scored] if patients == "new" else BeatIndex.join([beats[~is_scored], spare])
    test = subsample(scored, TEST_BEATS)
    every, drawn = scored.counts(), test.counts()
    weights = np.array([every.get(label, 0) / drawn.get(label, 1) for label in INTER_CLASSES])
    return Sides(train, test, weights, train.digest() + test.digest())


@dataclass(frozen=True, eq=False)
class Trial:
    """The label that each test beat was given, and whatever was noted of the trained system."""

    sides: Sides
    called: np.ndarray
    note: str

    @cached_property
    def confusion(self) -> Confusion:
        """The counts of the test beats, of which N has only a sample."""
        classes = np.array(INTER_CLASSES)
        true, called = (one[:, None] == classes for one in (self.sides.test.labels, self.called))
        return Confusion(true.T.astype(int) @ called, INTER_CLASSES)

    @cached_property
    def scores(self) -> dict[str, np.ndarray]:
        """Se, +P and F1 of each class. Without the weights, the sample of N would flatter +P."""
        whole = Confusion(self.confusion.counts * self.sides.weights[:, None], INTER_CLASSES)
        found = {"Se": whole.sensitivity, "+P": whole.positive_predictivity, "F1": whole.f1}
        return {name: scores.to_numpy() for name, scores in found.items()}


class Noting(NamedTuple):
    """`write(trained system, test beats)` gives a trial's note, which `function` decides."""

    function: Callable[..., object]
    write: Callable[[System, BeatIndex], str]


class NotCached(Exception):
    """The trial would have to be trained."""


def run_trial(
    system: System, sides: Sides, noting: Noting | None = None, only_cached: bool = False
) -> Trial:
    """Train a copy of the system and label the test beats, unless the cache has the outcome."""

    def build() -> Arrays:
        if only_cached:
            raise NotCached
        fitted = clone(system).fit(sides.train)
        called = fitted.predict(sides.test.unlabelled())
        note = noting.write(fitted, sides.test) if noting else ""
        return {"called": called.astype("U1"), "note": np.frombuffer(note.encode(), np.uint8)}

    functions = list(noting or ())
    modules = [getattr(one, "__module__", None) or "" for one in functions]
    if all(map(is_own_module, modules)):
        key = sides.digest, [one.__qualname__ for one in functions], code_digest(*modules)
        arrays = cached_result(system, key, build)
    else:  # Nothing tells when a user's own function changes.
        arrays = build()
    return Trial(sides, arrays["called"], arrays["note"].tobytes().decode())

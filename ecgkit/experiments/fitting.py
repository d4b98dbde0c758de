"""One system on one fold: trained, asked for its labels, and kept in the cache of results."""

import json
import os
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from sklearn.base import clone

from ecgkit import settings
from ecgkit._runtime.digests import is_own_module
from ecgkit._runtime.memory import give_back_memory
from ecgkit.data.cache import Arrays, cached_arrays
from ecgkit.data.source import source_name
from ecgkit.experiments.folds import Fold
from ecgkit.experiments.leaks import fit_with_leaks
from ecgkit.experiments.protocols import Protocol
from ecgkit.experiments.result import installed_versions
from ecgkit.systems import System
from ecgkit.systems.base import favouring

KIND = "results"


class Predictions(NamedTuple):
    """What a system said of a fold's test beats.

    Attributes
    ----------
    scores, winners : a column for each of the fold's classes, and the column of each beat's label.
    seconds, numbers : the time to train, and how many numbers the trained system stores.
    extras : the system's further figures.
    """

    scores: np.ndarray
    winners: np.ndarray
    seconds: float
    numbers: int
    training_beats: int
    extras: dict[str, Any]
    was_cached: bool

    def ranked(self) -> np.ndarray:
        """The scores, of which the highest is always that of the label."""
        return favouring(self.scores, self.winners)


def cached_result(system: System, data: Any, build: Callable[[], Arrays]) -> Arrays:
    """What `build` makes of the system and the `data`, which is anything that JSON holds.

    The key is every parameter, the data, the libraries and a digest of the code. A user's own
    class has no such digest, so nothing is kept for it.
    """
    module = type(system).__module__
    if not is_own_module(module):
        return build()
    # Without the commit, since the digest of the code is what counts.
    versions = {name: one for name, one in installed_versions().items() if name != "commit"}
    key = {
        "system": [type(system).__qualname__, system.get_params()],
        "data": data,
        "libraries": [versions, os.environ.get("KERAS_BACKEND")],
    }
    return cached_arrays(f"{KIND}/{system.name}/{_caller(build)}", key, build, module)


def _caller(build: Callable[[], Arrays]) -> str:
    """Each folder holds the entries of one digest, since those of any other count as outdated."""
    return build.__module__.rpartition(".")[2]


def fit_on(system: System, fold: Fold, protocol: Protocol) -> tuple[System, float]:
    """A trained copy of the system, and its seconds. Only a leak is given more than `train`."""
    started, copy = time.perf_counter(), clone(system)
    fitted = fit_with_leaks(copy, fold, protocol) if protocol.is_leak else copy.fit(fold.train)
    return fitted, time.perf_counter() - started + getattr(fitted, "reused_seconds_", 0)


def fit_predict(
    system: System,
    fold: Fold,
    protocol: Protocol,
    fit: Callable[[System, Fold, Protocol], tuple[System, float]] = fit_on,
) -> Predictions:
    """Train on the fold, unless the cache has what the system would say. `fit` may keep it."""
    trained = []

    def build() -> Arrays:
        fitted, seconds = fit(system, fold, protocol)
        own = fitted.predict_proba(fold.test.unlabelled())
        predicted, columns = fitted.decide(own), fitted.classes_[:, None] == np.array(fold.classes)
        about = [seconds, fitted.stored_numbers(), fitted.training_beats_]
        trained.append(True)
        return {
            "scores": own @ columns,
            "winners": (predicted[:, None] == np.array(fold.classes))
            .argmax(axis=1)
            .astype(np.int8),
            "about": np.array(json.dumps([*about, fitted.measure(fold.test, predicted)])),
        }

    leaks = protocol.leak_pretraining, protocol.leak_smote, protocol.leak_share
    data = fold.train.digest(), fold.test.digest(), fold.classes, leaks
    scores, winners, about = cached_result(system, data, build).values()
    if trained:
        give_back_memory()
    seconds, numbers, training_beats, extras = json.loads(about.item())
    return Predictions(scores, winners, seconds, numbers, training_beats, extras, not trained)


def how_to_retrain() -> str:
    folder = settings.cache_folder() / "derived" / source_name() / KIND
    return f"Saved runs were resumed, not trained again. To train afresh, delete {folder}."

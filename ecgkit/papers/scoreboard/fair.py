"""The fair race: the same training beats, prior correction and tuning budget for every system.

Everything is chosen on DS1's own patients. DS2 is then scored once for each of three seeds.
"""

import sys
import time
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from ecgkit import __version__
from ecgkit.beats import DS1, DS2, Beats, load_beats, subsample
from ecgkit.beats.dataset import join_beats
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.data.cache import Arrays, cached_arrays
from ecgkit.data.source import prepare, source_name
from ecgkit.evaluation import by_record, confusion
from ecgkit.features.context import FEATURES_VERSION
from ecgkit.models.thinning import thinning_factors
from ecgkit.papers.scoreboard.board import SCORED, Entry, Scoreboard
from ecgkit.papers.scoreboard.entrants import ENTRANTS
from ecgkit.papers.scoreboard.rebuild import DATABASES, methods

PER_CLASS = {"quick": 500, "full": 3000}
FOLDS, SEEDS = 3, 3
# The power of each class's thinning factor. 1 is Bayes' rule, but margins and votes are no
# probabilities, and SMOTE tilts a model further. So every system chooses among the same few.
STRENGTHS = (0, 0.1, 0.25, 0.5, 0.75, 1, 1.5, 2)


def _scored(records: tuple[str, ...]) -> Beats:
    beats = load_beats(records, window=(0, 1))
    return beats[np.isin(beats.labels, INTER_CLASSES)]


def training_beats(records: tuple[str, ...], size: str, seed: int) -> Beats:
    """The draw that every system gets. It depends on nothing else."""
    return subsample(_scored(records), PER_CLASS[size], seed)


def _trial(
    name: str, value: Any, train: tuple[str, ...], test: tuple[str, ...], size: str, seed: int
) -> Arrays:
    """One training, saved so that an interrupted race resumes."""
    entrant = ENTRANTS[name]

    def build() -> Arrays:
        drawn, parts = training_beats(train, size, seed), []
        for record in train:
            beats = entrant.cut(record)
            parts.append(beats[np.isin(beats.samples, drawn.samples[drawn.records == record])])
        started = time.perf_counter()
        score, numbers = entrant.fit(join_beats(parts), value, size, seed)
        seconds = time.perf_counter() - started
        scores = [score(one)[np.isin(one.labels, INTER_CLASSES)] for one in map(entrant.cut, test)]
        return {
            "scores": np.vstack(scores).astype(np.float32),
            "factors": thinning_factors(_scored(train).labels, drawn.labels, INTER_CLASSES),
            "seconds": np.array(seconds),
            "numbers": np.array(numbers),
        }

    trial = name, value, train, test, size, seed
    key = {"version": (entrant.version, FEATURES_VERSION), "trial": trial}
    return cached_arrays("race", key, build)


def _called(trial: Arrays, strength: float) -> np.ndarray:
    return np.take(INTER_CLASSES, (trial["scores"] * trial["factors"] ** strength).argmax(axis=1))


def tuned(name: str, size: str, seed: int) -> tuple[Any, float]:
    """The value and the strength with the best mean F1 over DS1, each third held out in turn."""
    held = [DS1[fold::FOLDS] for fold in range(FOLDS)]
    true = np.concatenate([_scored(records).labels for records in held])
    folds = [(tuple(one for one in DS1 if one not in records), records) for records in held]
    values = ENTRANTS[name].values
    trials = {value: [_trial(name, value, *fold, size, seed) for fold in folds] for value in values}

    def mean_f1(choice: tuple[Any, float]) -> float:
        called = np.concatenate([_called(trial, choice[1]) for trial in trials[choice[0]]])
        return float(confusion(true, called, INTER_CLASSES).f1.mean())

    return max(product(values, STRENGTHS), key=mean_f1)


def race(size: str, seed: int) -> Scoreboard:
    """Tune each system with `seed`, then score it with that seed and the next two."""
    prepare(*DATABASES)
    test, known = _scored(DS2), methods()
    matrices = partial(by_record, test.labels, records=test.records, classes=SCORED)
    first, *repeats = [matrices(np.full(len(test), "N"))] * SEEDS
    entries = {"always N": Entry(first, None, 0, 0, ("", ""), repeats=tuple(repeats))}
    for number, (name, entrant) in enumerate(ENTRANTS.items(), 1):
        value, strength = tuned(name, size, seed)
        note = f"{entrant.setting} {value}, correction {strength:g}"
        print(f"[{number}/{len(ENTRANTS)}] {name}: {note}", file=sys.stderr, flush=True)
        trials = [_trial(name, value, DS1, DS2, size, seed + more) for more in range(SEEDS)]
        first, *repeats = [matrices(_called(trial, strength)) for trial in trials]
        seconds = round(float(np.median([trial["seconds"] for trial in trials])), 1)
        numbers = int(trials[0]["numbers"])
        entries[name] = Entry(first, None, seconds, numbers, known[name].paper, note, (*repeats,))
    return Scoreboard(entries, source_name(), size, seed, __version__, "fair")

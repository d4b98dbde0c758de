"""Making the scoreboard: every system from DS1 to DS2, as its paper trained it or all alike."""

import sys
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from ecgkit import __version__
from ecgkit.analysis.stored_model import load_model
from ecgkit.beats import DS2, index_beats
from ecgkit.beats.splits import INTER_CLASSES, PROTOCOLS
from ecgkit.data.source import prepare, source_name
from ecgkit.evaluation import Confusion, by_record, confusion
from ecgkit.experiments import Protocol, Result, Scoreboard
from ecgkit.experiments.corpus import list_data, read_corpus
from ecgkit.experiments.evaluation import folds_of
from ecgkit.experiments.fitting import Predictions, fit_predict, how_to_retrain
from ecgkit.experiments.folds import Fold
from ecgkit.experiments.scoreboard import SCORED
from ecgkit.reproduction.papers import paper_run, say
from ecgkit.systems import System, get_system
from ecgkit.systems.knobs import ALL
from ecgkit.systems.registry import system_classes

DATABASES = ("mitdb", "nstdb", "svdb")
# The fair race: the same training beats, prior correction and tuning budget for every system.
PER_CLASS = {"quick": 500, "full": 3000}
SEEDS = 3
# The power of each class's thinning factor. 1 is Bayes' rule, but margins and votes are no
# probabilities, and SMOTE tilts a model further. So every system chooses among the same few.
STRENGTHS = (0, 0.1, 0.25, 0.5, 0.75, 1, 1.5, 2)


def make_scoreboard(view: str, size: str, seed: int) -> Scoreboard:
    """Each finished training is kept in the cache, so an interrupted run resumes."""
    prepare(*DATABASES)
    entries = (_benchmark if view == "fair" else _as_published)(size, seed)
    return Scoreboard(
        {one.name: one for one in entries}, source_name(), size, seed, __version__, view
    )


def rows() -> dict[str, tuple[type[System], str | None]]:
    """The system and the variant of each row."""
    return {
        row: (kind, variant)
        for kind in system_classes().values()
        for row, variant in kind.scoreboard_rows().items()
    }


def _paper(kind: type[System], variant: str | None) -> tuple[str, str]:
    return (kind.experiment, variant or kind.name) if kind.experiment else ("", "")


def _scored(true: np.ndarray, predicted: np.ndarray, records: np.ndarray) -> dict[str, Confusion]:
    kept = np.isin(true, INTER_CLASSES)
    called = np.where(np.isin(predicted, INTER_CLASSES), predicted, SCORED[-1])
    return by_record(true[kept], called[kept], records[kept], SCORED)


def _always_n(seeds: int) -> Result:
    test = index_beats(DS2)
    counts = _scored(test.labels, np.full(len(test), "N"), test.records)
    return Result.of("always N", "inter", counts, seconds=0, repeats=(counts,) * (seeds - 1))


def _shipped() -> Result:
    test, system = index_beats(DS2), get_system("unseen-patients", "one-lead")
    system.classifier_ = load_model()
    system.classes_ = system.classifier_.classes_
    counts = _scored(test.labels, system.predict(test.unlabelled()), test.records)
    note = "trained on more data than the others: DS1 and half of svdb"
    return Result.of(
        "unseen-shipped", "inter", counts, numbers=system.stored_numbers(), notes=(note,)
    )


def _as_published(size: str, seed: int) -> Iterator[Result]:
    found, runs = rows(), {}
    # Protocol by protocol, so that variants can share their autoencoders.
    steps = [(row, p) for p in PROTOCOLS for row, (kind, _) in found.items() if p in kind.protocols]
    for number, (row, protocol) in enumerate(steps, 1):
        kind, variant = found[row]
        runs[row, protocol] = paper_run(kind.name, variant, protocol, size, seed)
        say(f"[{number}/{len(steps)}] {row}, {protocol}", runs[row, protocol])
    if not all(run.computed for run in runs.values()):
        print(how_to_retrain(), file=sys.stderr)
    yield _always_n(seeds=1)
    for row, (kind, variant) in found.items():
        inter, intra = runs[row, "inter"], runs.get((row, "intra"))
        network = inter.extras.get("network")
        yield replace(
            inter.summary(row),
            by_record=_scored(inter.labels, inter.predicted, inter.records),
            seconds=round(inter.seconds or 0, 1),
            intra=intra.confusion if intra else None,
            paper=_paper(kind, variant),
            notes=(f"variant {network}",) if network else (),
        )
        if kind.name == "unseen-patients":
            yield _shipped()


def benchmark_system(
    kind: type[System], variant: str | None, value: Any, size: str, seed: int
) -> System:
    """The system with this value of its tuned knob. The race draws its beats and corrects it."""
    knob, _, fixed = kind.tuning(size)
    knobs = {**fixed, "per_class": ALL, "correct_priors": False, "random_state": seed, knob: value}
    return get_system(kind.name, knobs.pop("variant", variant), size=size, **knobs)


def _trials(system: System, protocol: str, size: str) -> list[tuple[Fold, Predictions]]:
    drawn = Protocol(protocol, per_class=PER_CLASS[size])
    folds = folds_of(system, drawn, read_corpus(list_data(drawn)))
    return [(fold, fit_predict(system, fold, drawn)) for fold in folds]


def _called(fold: Fold, said: Predictions, strength: float) -> np.ndarray:
    return np.take(fold.classes, (said.scores * fold.prior_factors() ** strength).argmax(axis=1))


def tuned(kind: type[System], variant: str | None, size: str, seed: int) -> tuple[Any, float]:
    """The value and the strength with the best mean F1 over DS1, each third held out in turn."""
    trials = {
        value: _trials(benchmark_system(kind, variant, value, size, seed), "validation", size)
        for value in kind.tuning(size).values
    }

    def mean_f1(choice: tuple[Any, float]) -> float:
        pairs = [
            (fold.test.labels, _called(fold, said, choice[1])) for fold, said in trials[choice[0]]
        ]
        true, called = np.concatenate(pairs, axis=1)
        return float(confusion(true, called, INTER_CLASSES).f1.mean())

    return max(product(trials, STRENGTHS), key=mean_f1)


def _benchmark(size: str, seed: int) -> Iterator[Result]:
    """All is chosen on DS1's own patients. DS2 is then scored once for each of three seeds."""
    yield _always_n(SEEDS)
    for number, (row, (kind, variant)) in enumerate(rows().items(), 1):
        value, strength = tuned(kind, variant, size, seed)
        note = f"{kind.tuning(size).knob} {value}, correction {strength:g}"
        print(f"[{number}/{len(rows())}] {row}: {note}", file=sys.stderr, flush=True)
        systems = [
            benchmark_system(kind, variant, value, size, seed + more) for more in range(SEEDS)
        ]
        trials = [_trials(system, "inter", size)[0] for system in systems]
        first, *repeats = [
            _scored(fold.test.labels, _called(fold, said, strength), fold.test.records)
            for fold, said in trials
        ]
        yield Result.of(
            row,
            "inter",
            first,
            repeats=tuple(repeats),
            seed=seed,
            system=kind.name,
            knobs=systems[0].knob_values(),
            seconds=round(float(np.median([said.seconds for _, said in trials])), 1),
            numbers=trials[0][1].numbers,
            paper=_paper(kind, variant),
            notes=(note,),
        )

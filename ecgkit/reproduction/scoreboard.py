"""Making the scoreboard: every system from DS1 to DS2, as its paper trained it or all alike."""

import sys
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ecgkit import __version__
from ecgkit.analysis.stored_model import load_model
from ecgkit.beats import DS2, index_beats
from ecgkit.beats.splits import PROTOCOLS
from ecgkit.data.source import prepare, source_name
from ecgkit.experiments import Result, Scoreboard
from ecgkit.experiments.benchmark import UNCORRECTED, best_choice, on_ds2, scored
from ecgkit.experiments.comparison import SEEDS
from ecgkit.experiments.fitting import how_to_retrain
from ecgkit.reproduction.papers import paper_run, say
from ecgkit.systems import System, get_system
from ecgkit.systems.registry import system_classes

DATABASES = ("mitdb", "nstdb", "svdb")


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


def _always_n(seeds: int) -> Result:
    test = index_beats(DS2)
    counts = scored(test.labels, np.full(len(test), "N"), test.records)
    return Result.of("always N", "inter", counts, seconds=0, repeats=(counts,) * (seeds - 1))


def _shipped() -> Result:
    test, system = index_beats(DS2), get_system("unseen-patients", "one-lead")
    system.classifier_ = load_model()
    system.classes_ = system.classifier_.classes_
    counts = scored(test.labels, system.predict(test.unlabelled()), test.records)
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
            by_record=scored(inter.labels, inter.predicted, inter.records),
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
    knobs = {**fixed, **UNCORRECTED, "random_state": seed, knob: value}
    return get_system(kind.name, knobs.pop("variant", variant), size=size, **knobs)


def _benchmark(size: str, seed: int) -> Iterator[Result]:
    """All is chosen on DS1. DS2 and svdb are then scored once for each of three seeds."""
    yield _always_n(SEEDS)
    for number, (row, (kind, variant)) in enumerate(rows().items(), 1):
        knob, values, _ = kind.tuning(size)
        systems = [benchmark_system(kind, variant, value, size, seed) for value in values]
        best, strength = best_choice(systems, size)
        note = f"{knob} {values[best]}, correction {strength:g}"
        print(f"[{number}/{len(rows())}] {row}: {note}", file=sys.stderr, flush=True)
        about = {"paper": _paper(kind, variant), "notes": (note,)}
        yield on_ds2(row, systems[best], strength, size, on_svdb=True, **about)

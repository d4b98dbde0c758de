"""The workbench at a study's size: many records, and how often a verdict is wrong."""

import os
import resource
from collections.abc import Iterator
from itertools import cycle, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import numpy as np

from bench.timing import Clock, in_new_process, ratio, verdict
from ecgkit import workbench as wb
from ecgkit.beats import DS1, DS2
from ecgkit.data.source import locate

FEW, MANY, MOST_RATIO, MOST_MB = 50, 500, 12, 4000
METHODS = {"the default settings": {}, "raw waveforms": {"features": "raw"}}
TRIALS, SEEDS = 40, 3


def _linked(folder: Path, count: int) -> None:
    """mitdb's half-hour records, over and over."""
    names = DS1 + DS2
    source = locate("mitdb", names)
    for number, name in enumerate(islice(cycle(names), count)):
        (own := folder / str(number // len(names))).mkdir(parents=True, exist_ok=True)
        for end in ("hea", "dat", "atr"):
            (own / f"{name}.{end}").symlink_to(source / f"{name}.{end}")


def _one_run(folder: Path, method: dict[str, str]) -> tuple[Clock, float]:
    with Clock() as clock:
        run = wb.Workbench().run(wb.Settings(train_data=str(folder)).but(**method))
        run.table()
    assert not run.skipped
    return clock, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000


def records() -> Iterator[str]:
    """A folder of 50 and of 500 half-hour records, folded by patient, from an empty cache"""
    for name, method in METHODS.items():
        measured = []
        for count in (FEW, MANY):
            with TemporaryDirectory() as home:
                _linked(folder := Path(home, "records"), count)
                with patch.dict(os.environ, ECGKIT_CACHE=str(Path(home, "cache"))):
                    measured.append(in_new_process(_one_run, folder, method))
        (few, _), (many, megabytes) = measured
        judged = verdict(many.wall <= MOST_RATIO * few.wall, f"at most {MOST_RATIO} x")
        yield f"{name}: {few.wall:.1f} s and {many.wall:.1f} s, {ratio(many, few)} {judged}"
        yield f"{name}: {megabytes:,.0f} MB {verdict(megabytes < MOST_MB, 'under 4 GB')}"


def verdicts() -> Iterator[str]:
    """A setting against itself with other seeds, and against a planted loss, on validation"""
    bench = wb.Workbench()
    for start in (wb.Settings(), wb.Settings(model="mlp", per_class=500)):
        wrong, any_interval, found = [], [], []
        for trial in range(TRIALS):
            own = start.but(seed=2 * SEEDS * trial, seeds=SEEDS)
            one, other = bench.run(own), bench.run(own.but(seed=own.seed + SEEDS))
            wrong.append("No clear difference" not in wb.verdict(one, other))
            table = wb.difference(one, other)
            lows, highs = (table.filter(like=end).to_numpy() for end in ("low", "high"))
            any_interval.append(((lows > 0) | (highs < 0)).any())
            found.append(
                "is worse" in wb.verdict(one, bench.run(other.settings.but(features="sodp")))
            )
        judged = verdict(np.mean(wrong) <= 0.1, "one in ten")
        yield f"{start.model}: called different in {sum(wrong)} of {TRIALS} trials {judged}"
        yield f"{start.model}: one of the nine intervals misses zero in {sum(any_interval)}"
        judged = verdict(np.mean(found) >= 0.9, "nine in ten")
        yield f"{start.model}: the loss of the rhythm features is found in {sum(found)} {judged}"

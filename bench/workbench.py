"""Each choice on the workbench's screen, and its memory over many mixed changes."""

import os
import time
from collections.abc import Iterator
from itertools import cycle, islice
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

import numpy as np
import psutil

from bench.timing import in_new_process, verdict
from bench.widgets import CHANGES, GROWTH_MB
from ecgkit.pipelines.review import NEEDS_WAVEFORM
from ecgkit.workbench import choices
from ecgkit.workbench.screen import WorkbenchScreen

RETRAIN_SECONDS = 5
# One change of each stage, and both kinds of training loop. The seed makes every round new.
ROUND = (
    ("model", "mlp"),
    ("decomposition", "oao"),
    ("model", "linear"),
    ("decomposition", "none"),
    ("features", ("raw",)),
    ("features", ("rhythm", "sodp")),
    ("scaling", "zscore"),
    ("model", "forest"),
    ("scaling", "none"),
    ("seed", None),
)


def change(screen: Any, name: str, value: Any) -> float:
    """Seconds from setting a control to the new picture."""
    start = time.perf_counter()
    screen.controls[name].value = value
    if "Press Train" in screen.status.value:
        screen.button.click()
    if screen.error is not None:
        raise screen.error
    return time.perf_counter() - start


def _first_network() -> float:
    return change(WorkbenchScreen(), "model", "mlp")


def _each_choice() -> list[str]:
    screen, lines = WorkbenchScreen(), []
    usual = screen.controls["features"].value
    for name, values in {"seed": (1,), "per_class": (5000,), **choices()}.items():
        start = screen.controls[name].value
        for value in values:
            chosen = (value,) if name == "features" else value
            if chosen != start:
                # A model that reads a waveform is offered only with one.
                screen.controls["features"].value = ("raw",) if value in NEEDS_WAVEFORM else usual
                seconds = change(screen, name, chosen)
                judged = verdict(seconds <= RETRAIN_SECONDS, f"{RETRAIN_SECONDS} s")
                lines.append(f"{name:14}{value!s:18}{seconds:5.2f} s {judged}")
        screen.controls["features"].value = usual
        change(screen, name, start)
    return [*lines, f"memory afterwards: {psutil.Process().memory_info().rss / 1e6:.0f} MB"]


def _growth() -> list[float]:
    import jax  # noqa: F401  Loaded once, whatever the number of changes.

    screen, process, grown = WorkbenchScreen(), psutil.Process(), []
    change(screen, "per_class", 200)  # Quicker, and what the caches keep is just as large.
    before = process.memory_info().rss
    for count, (name, value) in enumerate(islice(cycle(ROUND), CHANGES), 1):
        change(screen, name, count if value is None else value)
        grown.append((process.memory_info().rss - before) / 1e6)
    return grown


def workbench() -> Iterator[str]:
    """The workbench: each choice from the default settings, then 100 mixed changes"""
    with TemporaryDirectory() as runs, patch.dict(os.environ, ECGKIT_RUNS=runs):
        first = sorted(in_new_process(_first_network) for _ in range(3))
        judged = verdict(first[1] <= RETRAIN_SECONDS, f"{RETRAIN_SECONDS} s")
        yield f"the first network, in three new processes: {np.round(first, 1)} s {judged}"
        yield from in_new_process(_each_choice)
        grown = in_new_process(_growth)
    judged = verdict(grown[-1] < GROWTH_MB, f"under {GROWTH_MB} MB")
    yield f"{grown[-1]:+.0f} MB, of which {grown[len(ROUND) - 1]:+.0f} in the first round {judged}"

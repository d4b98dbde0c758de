"""The nine systems of Atiea and Refaat (2022).

Each is a module with `PROTOCOLS`, `VERSION`, `warm_cache()` and `run(protocol, size, seed)`, which
returns an `Outcome`. If its result depends on what is installed, its `variant()` says how.
"""

import math
import sys
from importlib import import_module
from typing import Any

from ecgkit import settings
from ecgkit.data.source import is_simulated, prepare, source_name
from ecgkit.errors import require_choice
from ecgkit.evaluation import confusion
from ecgkit.evaluation.published import PUBLISHED_CAVEATS
from ecgkit.papers.report import Report, Run
from ecgkit.papers.review.outcome import Outcome
from ecgkit.papers.review.saved import KIND, saved_outcome
from ecgkit.papers.review.summary import ReviewReport

SYSTEMS = (
    *("rf-fusion", "tqwt-svm", "svm-ensemble", "ica-mlp"),
    *("mowpt-resnet", "cwt-cnn", "recurrence-cnn"),
    *("tf-lstm", "wavelet-blstm"),
)
NEEDS_NOISE = "recurrence-cnn"
NOTE = (
    "commonest: the accuracy of always naming the commonest class. "
    "numbers: how many the fitted model stores."
)


def system(name: str) -> Any:
    """The module of one system, imported only now."""
    require_choice("run", name, SYSTEMS)
    return import_module(f"{__name__}.{name.replace('-', '_')}")


def warm_cache() -> None:
    for name in SYSTEMS:
        system(name).warm_cache()


def outcome_of(name: str, protocol: str, size: str, seed: int) -> tuple[Outcome, bool]:
    """One system's outcome, trained unless it is saved; and whether it was."""
    module = system(name)
    require_choice(f"protocol of {name}", protocol, module.PROTOCOLS)
    key = {
        "name": name,
        "protocol": protocol,
        "size": size,
        "seed": int(seed),
        "version": module.VERSION,
        "variant": module.variant() if hasattr(module, "variant") else None,
    }
    return saved_outcome(key, lambda: module.run(protocol, size, seed))


def say(step: str, outcome: Outcome, was_saved: bool) -> None:
    """A line of progress that also shows in a log, where no bar is drawn."""
    done = "scored" if math.isnan(outcome.seconds) else f"trained in {outcome.seconds:.0f} s"
    state = "resumed from a saved run" if was_saved else done
    print(f"{step}: {state}", file=sys.stderr, flush=True)


def how_to_retrain() -> str:
    folder = settings.cache_folder() / "derived" / source_name() / KIND
    return f"Saved runs were resumed, not trained again. To train afresh, delete {folder}."


def run(size: str, seed: int, only: str | None = None) -> Report:
    """Every system, or `only` one, under each of its protocols. Saved runs are reused."""
    names = SYSTEMS if only is None else (only,)
    steps = [(name, protocol) for name in names for protocol in system(name).PROTOCOLS]
    prepare("mitdb", *(["nstdb"] if NEEDS_NOISE in names else []))
    runs, tables, resumed = [], {}, False
    for number, (name, protocol) in enumerate(steps, 1):
        outcome, was_saved = outcome_of(name, protocol, size, seed)
        say(f"[{number}/{len(steps)}] {name}, {protocol}", outcome, was_saved)
        resumed |= was_saved
        result = confusion(outcome.true, outcome.predicted, outcome.classes)
        extras = {"numbers": outcome.numbers, **outcome.extras}
        runs.append(Run(name, protocol, result, outcome.seconds, extras))
        if protocol == "intra":
            tables[_title(name, outcome)] = result.table()
    if resumed:
        print(how_to_retrain(), file=sys.stderr)
    caveats = [
        f"Published, {name}, {protocol}: {PUBLISHED_CAVEATS[name, protocol]}."
        for name, protocol in steps
        if (name, protocol) in PUBLISHED_CAVEATS and not is_simulated()
    ]
    return ReviewReport("review", size, seed, runs, tables, "\n".join([NOTE, *caveats]))


def _title(name: str, outcome: Outcome) -> str:
    """The heading of a system's own table, with those of its extras that fit on a line."""
    details = [
        f"{key} {round(value, 2) if isinstance(value, float) else value}"
        for key, value in outcome.extras.items()
        if isinstance(value, str | int | float)
    ]
    return ", ".join([f"{name} on its own task", *details])

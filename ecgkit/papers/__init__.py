"""Each paper's whole pipeline, shared by its lesson and the command line."""

import os
from collections.abc import Iterable
from importlib import import_module
from inspect import signature
from typing import TYPE_CHECKING, Any

from ecgkit.errors import EcgkitError, require_choice
from ecgkit.files import Kind
from ecgkit.settings import chosen_size

if TYPE_CHECKING:
    from ecgkit.papers.report import Report

__all__ = ["EXPERIMENTS", "reproduce"]

# Each is a module with `run(size, seed, ...)`, and `warm_cache()` for what its lessons read.
EXPERIMENTS = (
    "ssae",
    "dae",
    "dbn",
    "genetic",
    "unseen-patients",
    "review",
    "detectors",
    "finders",
    "ten-answers",
    "ladders",
)


def _module(name: str) -> Any:
    require_choice("experiment", name, EXPERIMENTS)
    return import_module(f"{__name__}.{name.replace('-', '_')}")


def refuse_options(name: str, options: Iterable[str]) -> None:
    for option in options:
        flag = option.replace("_", "-")
        raise EcgkitError(f"The experiment {name} has no option --{flag}. Leave it out.")


def model_file(name: str) -> Kind:
    """The kind of file that an experiment writes for `save_model`."""
    from ecgkit.beats.detector.stored import DETECTOR_FILE
    from ecgkit.features.finders.network import FINDERS_FILE
    from ecgkit.pipelines.stored import MODEL_FILE

    kinds = {"unseen-patients": MODEL_FILE, "detectors": DETECTOR_FILE, "finders": FINDERS_FILE}
    refuse_options(name, [] if name in kinds else ["save_model"])
    return kinds[name]


def reproduce(name: str, *, size: str | None = None, seed: int = 0, **options: Any) -> "Report":
    """Run an experiment. Print the report to read it, or `save` it as JSON."""
    run = _module(name).run
    # The sweep belongs to the system as published, which `ladders` holds.
    with_sweep = name == "ssae" and options.pop("sweep", False)
    refuse_options(name, [option for option in options if option not in signature(run).parameters])
    report: Report = _module("ladders").extended(
        run(chosen_size(size), seed, **options), with_sweep
    )
    return report


def warm_cache() -> None:
    """Derive what the lessons read at their starting settings, and compile lesson 09's steps."""
    from ecgkit.beats import load_beats

    load_beats(window="qrs")  # Lesson 00 belongs to no experiment.
    for name in EXPERIMENTS:
        _module(name).warm_cache()
    if os.environ.get("KERAS_BACKEND") == "jax":
        _module("ssae").warm_compiler()

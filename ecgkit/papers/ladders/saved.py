"""Finished trials in the cache, so that a killed run resumes and nothing is trained twice."""

import time
from collections.abc import Callable
from dataclasses import asdict
from inspect import signature

import numpy as np

from ecgkit.data.cache import Arrays, cached_arrays
from ecgkit.evaluation import Confusion
from ecgkit.papers.ladders.study import Settings
from ecgkit.papers.ladders.trial import Trial

KIND = "ladders"
VERSION = 1  # Raise this when any `score` changes its result, or one of its defaults.


def saved_score(
    score: Callable[..., Confusion], trial: Trial, settings: Settings
) -> tuple[Confusion, float]:
    """The matrix of this trial, and the seconds that it took when it was made."""

    def build() -> Arrays:
        started = time.perf_counter()
        result = score(trial, **settings)
        seconds = np.array(time.perf_counter() - started)
        return {"counts": result.counts, "classes": np.array(result.classes), "seconds": seconds}

    defaults = signature(score).parameters
    changed = {name: value for name, value in settings.items() if value != defaults[name].default}
    key = {"version": VERSION, "system": score.__module__, **asdict(trial), "settings": changed}
    found = cached_arrays(KIND, key, build)
    return Confusion(found["counts"], tuple(found["classes"].tolist())), float(found["seconds"])

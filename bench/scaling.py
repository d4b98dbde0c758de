"""The time for ten times the beats, for the workbench's features and networks."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from bench.timing import fastest, ratio, verdict
from ecgkit.beats import Beats, load_beats
from ecgkit.pipelines.registry import CONTEXT, FEATURES, MODELS, SEQUENCE, Entry

FEW = 1000
MOST_RATIO = 11
CLASSIC_MODELS = ("forest", "svm", "linear")


def _fit_and_apply(entry: Entry, beats: Beats) -> None:
    model = entry.seeded(0).fit(beats.x, beats.labels)
    (model.predict if hasattr(model, "predict") else model.transform)(beats.x)


def _work(entry: Entry) -> Callable[[Beats], object]:
    return partial(_fit_and_apply, entry) if entry.learns else entry.method


def scaling() -> Iterator[str]:
    """Ten times the beats, without compilation, which would hide the growth"""
    beats = load_beats(filter="baseline")
    many = beats[np.random.default_rng(0).permutation(len(beats))[: 10 * FEW]]
    few = many[np.arange(FEW)]
    yield f"{len(few):,} and {len(many):,} beats"
    for entry in (*FEATURES.values(), *MODELS.values()):
        if entry.name not in ("raw", CONTEXT, SEQUENCE, *CLASSIC_MODELS):
            work = _work(entry)
            work(few)  # Compiles.
            short, long = (fastest(partial(work, some)) for some in (few, many))
            judged = verdict(long.wall <= MOST_RATIO * short.wall, f"at most {MOST_RATIO} x")
            times = f"{short.wall:8.4f} s {long.wall:8.4f} s"
            yield f"{entry.name:16}{times} {ratio(long, short)} {judged}"

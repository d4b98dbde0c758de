"""What the three convolutional systems share: the beats of each protocol, and the scoring."""

import time
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ecgkit.beats import CLASSES, DS1, DS2, Beats, load_beats, random_split
from ecgkit.beats.splits import INTER_CLASSES, PROTOCOLS
from ecgkit.errors import require_choice
from ecgkit.papers.review.outcome import Outcome
from ecgkit.papers.sizes import stored_numbers


def _sides(protocol: str, seed: int, cut: dict[str, Any]) -> tuple[Beats, Iterable[Beats]]:
    """The beats of `split`. DS2 comes a record at a time, since long windows fill the memory."""
    if protocol == "intra":
        train, test = random_split(load_beats(**cut), seed=seed)
        return train, [test]

    def scored(records: Any) -> Beats:
        beats = load_beats(records, **cut)
        return beats[np.isin(beats.labels, INTER_CLASSES)]

    return scored(DS1), map(scored, DS2)


def score_on_beats(
    model: Any,
    protocol: str,
    seed: int,
    rows: Callable[[Beats], np.ndarray] = lambda beats: beats.x,
    **cut: Any,
) -> Outcome:
    """Train `model` on the `rows` of mitdb's beats, loaded with the options `cut`, and test it."""
    require_choice("protocol", protocol, PROTOCOLS)
    train, tests = _sides(protocol, seed, cut)
    start = time.perf_counter()
    model.fit(rows(train), train.labels)
    seconds = time.perf_counter() - start
    del train
    parts = [(test.labels, model.predict(rows(test)), test.records) for test in tests if len(test)]
    true, predicted, records = map(np.concatenate, zip(*parts, strict=True))
    classes = CLASSES if protocol == "intra" else INTER_CLASSES
    return Outcome(true, predicted, records, tuple(classes), seconds, stored_numbers(model))

"""Finished runs in the cache, so that nothing is trained twice."""

import json
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ecgkit.data.cache import Arrays, cached_arrays
from ecgkit.papers.review.outcome import Outcome

FORMAT = 1
KIND = "runs"


def saved_outcome(key: Mapping[str, Any], train: Callable[[], Outcome]) -> tuple[Outcome, bool]:
    """The outcome saved under `key`, or else a new one; and whether it was found saved."""
    trained = []

    def build() -> Arrays:
        trained.append(True)
        return _arrays(train())

    stored = cached_arrays(KIND, {"format": FORMAT, **key}, build)
    outcome = Outcome(
        stored["true"],
        stored["predicted"],
        stored["records"],
        tuple(stored["classes"].tolist()),
        float(stored["seconds"]),
        int(stored["numbers"]),
        json.loads(stored["extras"].item()),
    )
    return outcome, not trained


def _arrays(outcome: Outcome) -> Arrays:
    texts = ("true", "predicted", "records", "classes")
    return {
        **{name: np.asarray(getattr(outcome, name), dtype=str) for name in texts},
        "seconds": np.array(outcome.seconds),
        "numbers": np.array(outcome.numbers),
        "extras": np.array(json.dumps(dict(outcome.extras), default=lambda value: value.tolist())),
    }

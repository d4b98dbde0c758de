"""Fitted models in the cache, so that a long experiment resumes and another can use its folds."""

import time
from collections.abc import Collection, Sequence

import numpy as np

from ecgkit.beats import CLASSES
from ecgkit.data.cache import Arrays, cached_arrays
from ecgkit.data.source import source_name
from ecgkit.features.context import FEATURES_VERSION
from ecgkit.models.sequence import SequenceClassifier
from ecgkit.papers.unseen_patients.examples import EXAMPLES_VERSION, Example
from ecgkit.papers.unseen_patients.model import fit, unfitted

VERSION = 1  # Raise this when the way that the network is trained changes.


def fit_once(
    examples: Sequence[Example], without: Collection[str], size: str, seed: int
) -> tuple[SequenceClassifier, float]:
    """What `fit` gives, and the seconds that it took the first time."""
    model = unfitted(examples, without, size, seed)

    def weights() -> Arrays:
        started = time.perf_counter()
        layers = zip(*fit(examples, without, size, seed).networks_, strict=True)
        arrays = {str(place): np.stack(members) for place, members in enumerate(layers)}
        return arrays | {"seconds": np.array(time.perf_counter() - started)}

    key = {
        "version": (FEATURES_VERSION, EXAMPLES_VERSION, VERSION),
        "examples": [(one.record, one.kind, one.leads.shape) for one in examples],
        "without": sorted(without),
        "settings": model.get_params() | {"temperature": None},
    }
    *layers, seconds = cached_arrays("sequence", key, weights).values()
    model.networks_ = [list(network) for network in zip(*layers, strict=True)]
    model.classes_, model.data_ = np.array(CLASSES), source_name()
    return model, float(seconds)

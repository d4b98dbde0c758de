"""Section 3.1.1: two seconds of wavelet coefficients, their independent components, an MLP."""

import numpy as np
from scipy.ndimage import uniform_filter1d
from sklearn.pipeline import Pipeline, make_pipeline

from ecgkit.features.independent import IndependentComponents
from ecgkit.features.subbands import Subbands
from ecgkit.models.mlp import MLP
from ecgkit.papers.review import engineered
from ecgkit.papers.review.engineered import System

__all__ = ["SYSTEM"]

PROTOCOLS = ("intra", "inter")
VERSION = 1


def subtract_moving_average(signal: np.ndarray, fs: float) -> np.ndarray:
    """Take the mean of the surrounding second for the baseline, and remove it."""
    return np.asarray(signal - uniform_filter1d(signal, int(fs) | 1))


def pipeline(seed: int = 0) -> Pipeline:
    """From `SYSTEM.rows` to labels."""
    features = make_pipeline(Subbands("db6", 8), IndependentComponents(40, random_state=seed))
    model = MLP(100, epochs=30, weight_decay=1e-5, random_state=seed)
    return Pipeline([("features", features), ("model", model)])


SYSTEM = System(
    name="ica-mlp",
    clean=subtract_moving_average,
    window=(360, 360),
    classes=("N", "S", "V"),
    pipeline=pipeline,
    per_class={"quick": 8000, "full": 100_000},
)
run, warm_cache = SYSTEM.run, engineered.warm_cache

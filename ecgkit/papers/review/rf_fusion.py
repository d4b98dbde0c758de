"""Section 2.1.1: intervals, moments and wavelet packets, fused for a random forest."""

import numpy as np
import pywt
from sklearn.compose import ColumnTransformer
from sklearn.decomposition import PCA
from sklearn.ensemble import RandomForestClassifier
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import FunctionTransformer

from ecgkit.beats import CLASSES
from ecgkit.features.descriptors import moments
from ecgkit.features.subbands import Subbands
from ecgkit.papers.review import engineered
from ecgkit.papers.review.engineered import WAVEFORM, System

__all__ = ["SYSTEM"]

PROTOCOLS = ("intra", "inter")
VERSION = 1


def haar_filter(signal: np.ndarray, fs: float) -> np.ndarray:
    """Drop the finest detail and the coarsest approximation of eight Haar levels."""
    drift, *details, hiss = pywt.wavedec(signal, "haar", level=8)
    return np.asarray(pywt.waverec([0 * drift, *details, 0 * hiss], "haar")[: len(signal)])


def pipeline(seed: int = 0) -> Pipeline:
    """From `SYSTEM.rows` to labels."""
    packets = make_pipeline(Subbands("db6", 4, packets=True), PCA(16, svd_solver="full"))
    features = [
        ("RR before", "passthrough", [-4]),
        ("RR after", "passthrough", [-3]),
        ("moments", FunctionTransformer(moments), WAVEFORM),
        ("packets", packets, WAVEFORM),
    ]
    forest = RandomForestClassifier(100, random_state=seed)
    return Pipeline([("features", ColumnTransformer(features)), ("model", forest)])


SYSTEM = System(
    name="rf-fusion",
    clean=haar_filter,
    window=(100, 150),
    classes=CLASSES,
    uses_rr=True,
    pipeline=pipeline,
    per_class={"quick": 6000, "full": 100_000},
)
run, warm_cache = SYSTEM.run, engineered.warm_cache

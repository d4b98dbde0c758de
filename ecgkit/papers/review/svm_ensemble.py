"""Section 2.2.2: four groups of features, each with its own one-against-one SVMs."""

import numpy as np
from sklearn.compose import ColumnTransformer
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

from ecgkit.beats.filters import remove_baseline
from ecgkit.features.descriptors import higher_order_statistics, wave_distances
from ecgkit.features.subbands import Subbands
from ecgkit.models.decomposition import OneAgainstOne
from ecgkit.models.groups import GroupEnsemble
from ecgkit.models.svm import BinarySVM
from ecgkit.papers.review import engineered
from ecgkit.papers.review.engineered import INTERVALS, WAVEFORM, System

__all__ = ["SYSTEM"]

PROTOCOLS = ("intra", "inter")
VERSION = 1
WINDOW = (90, 90)
WIDTHS = {"wavelets": 23, "statistics": 10, "morphology": 4, "intervals": 6}


def interval_features(rr: np.ndarray) -> np.ndarray:
    """Logarithms of the intervals before, after and nearby: in seconds, then over the record's."""
    return np.log(np.hstack([rr[:, :3], rr[:, :3] / rr[:, 3:]]))


def pipeline(seed: int = 0) -> Pipeline:
    """From `SYSTEM.rows` to labels."""
    distances = FunctionTransformer(wave_distances, kw_args={"before": WINDOW[0]})
    features = [
        ("wavelets", Subbands("haar", 3, highest=22.5), WAVEFORM),
        ("statistics", FunctionTransformer(higher_order_statistics), WAVEFORM),
        ("morphology", distances, WAVEFORM),
        ("intervals", FunctionTransformer(interval_features), INTERVALS),
    ]
    svm = BinarySVM(C=10, class_weight="balanced", random_state=seed)
    model = GroupEnsemble(OneAgainstOne(svm, voting="weighted"), tuple(WIDTHS.values()))
    return Pipeline(
        [("features", ColumnTransformer(features)), ("scaler", StandardScaler()), ("model", model)]
    )


SYSTEM = System(
    name="svm-ensemble",
    clean=remove_baseline,
    window=WINDOW,
    scaling="zscore",
    classes=("N", "S", "V", "F"),
    uses_rr=True,
    pipeline=pipeline,
    per_class={"quick": 1500, "full": 6000},
)
run, warm_cache = SYSTEM.run, engineered.warm_cache

"""Section 2.2.1: tunable-Q wavelet coefficients, and one SVM for each class against all."""

import numpy as np
from scipy.signal import butter, savgol_filter, sosfiltfilt
from sklearn.pipeline import Pipeline

from ecgkit.features.tqwt import TunableQWavelets
from ecgkit.models.decomposition import OneAgainstAll
from ecgkit.models.svm import BinarySVM
from ecgkit.papers.review import engineered
from ecgkit.papers.review.engineered import System

__all__ = ["SYSTEM"]

PROTOCOLS = ("intra", "inter")
VERSION = 1
# The review does not name its eight classes. These are mitdb's commonest beat symbols.
SYMBOLS = ("N", "L", "R", "V", "/", "A", "f", "F")


def smooth_high_pass(signal: np.ndarray, fs: float) -> np.ndarray:
    """Savitzky-Golay smoothing, then a third-order Butterworth high-pass at 1 Hz, run both ways."""
    sections = butter(3, 1.0, "highpass", fs=fs, output="sos")
    return np.asarray(sosfiltfilt(sections, savgol_filter(signal, 11, 3)))


def pipeline(seed: int = 0) -> Pipeline:
    """From `SYSTEM.rows` to labels."""
    model = OneAgainstAll(BinarySVM(C=10, sharpness=3, random_state=seed))
    return Pipeline([("features", TunableQWavelets(q=3, redundancy=3, levels=8)), ("model", model)])


SYSTEM = System(
    name="tqwt-svm",
    clean=smooth_high_pass,
    window=(90, 162),
    classes=SYMBOLS,
    by_symbol=True,
    pipeline=pipeline,
    per_class={"quick": 3000, "full": 25_000},
)
run, warm_cache = SYSTEM.run, engineered.warm_cache

"""Atiea and Refaat (2022), section 2.2.1: tunable-Q wavelet coefficients, and one-vs-rest SVMs."""

import numpy as np
from scipy.signal import butter, savgol_filter, sosfiltfilt

from ecgkit.beats import Beats
from ecgkit.features.own_recording import timing
from ecgkit.features.tqwt import TunableQWavelets
from ecgkit.models.decomposition import OneAgainstAll
from ecgkit.models.svm import BinarySVM
from ecgkit.systems.base import System
from ecgkit.systems.knobs import knob
from ecgkit.systems.studies import Ablation, Step, Tuning


def smooth_high_pass(signal: np.ndarray, fs: float) -> np.ndarray:
    """Savitzky-Golay smoothing, then a third-order Butterworth high-pass at 1 Hz, run both ways."""
    sections = butter(3, 1.0, "highpass", fs=fs, output="sos")
    return np.asarray(sosfiltfilt(sections, savgol_filter(signal, 11, 3)))


ABLATION = Ablation(
    title="Support vector machines (`tqwt-svm`)",
    as_published={"scaling": "zscore", "per_class": 100_000},
    passed_over={"scaling": ("none",), "per_class": (12_000,), "q": (2,), "sharpness": (1.5,)},
    improvements=(Step("improved", "RR ratios beside the coefficients", {"timing": True}),),
    quick={"per_class": 3000},
    averaged=8,
    is_random=False,
)


class TunableQSVM(System):
    """Tunable-Q wavelet coefficients, and a support vector machine for each class."""

    name, experiment = "tqwt-svm", "review"
    citation = "Atiea and Refaat (2022), section 2.2.1."
    filters = {"smooth-highpass": smooth_high_pass}
    quick = {"per_class": 3000}
    # The review does not name its eight classes. These are mitdb's commonest beat symbols.
    classes = ("N", "L", "R", "V", "/", "A", "f", "F")
    by_symbol = {symbol: symbol for symbol in classes}
    published = {(name, "intra"): 99.27}
    caveats = {"intra": "called an average, so perhaps one-against-rest"}
    ablations = {name: ABLATION}

    before_ms: float = 250.0
    after_ms: float = 450.0
    filter: str = "smooth-highpass"
    per_class: int = 25_000
    q: float = knob(
        3.0, "The Q-factor: how often each wavelet oscillates.", (1.0, 2, 3, 4, 6), stage="features"
    )
    levels: int = knob(8, "The levels of the transform.", (1, 2, 4, 6, 8, 12, 20), stage="features")
    C: float = knob(
        10.0, "The SVMs' penalty for a margin violation.", (0.01, 0.1, 1, 10, 100, 1000)
    )
    sharpness: float = knob(
        3.0, "The kernel's gamma, over the usual one.", (0.1, 0.3, 1, 1.5, 3, 10)
    )
    timing_weight: float = knob(
        0.35,
        "With timing: the RR features' spread, over the coefficients'.",
        (0.05, 0.35, 1, 3),
        stage="features",
    )

    def features(self) -> TunableQWavelets:
        return TunableQWavelets(q=self.q, redundancy=3, levels=self.levels)

    def fit_features(self, train: Beats) -> tuple[np.ndarray, np.ndarray]:
        self.features_ = self.features()
        table = self.features_.fit_transform(train.x)
        if self.timing:  # A Gaussian kernel weighs a column by its spread.
            spreads = table.var(axis=0).sum() / timing(train).var(axis=0).sum()
            self.timing_factor_ = self.timing_weight * np.sqrt(spreads)
            table = self.add_timing(table, train)
        return table, train.labels

    def add_timing(self, table: np.ndarray, beats: Beats) -> np.ndarray:
        return np.hstack([table, self.timing_factor_ * timing(beats)])

    def classifier(self) -> OneAgainstAll:
        return OneAgainstAll(BinarySVM(self.C, self.sharpness, random_state=self.random_state))

    @classmethod
    def tuning(cls, size: str) -> Tuning:
        return Tuning("C", (0.1, 1, 10))

"""Atiea and Refaat (2022), section 2.1.1: intervals, moments and wavelet packets in a forest."""

from typing import Any

import numpy as np
import pywt
from imblearn.pipeline import make_pipeline as make_sampling_pipeline
from sklearn.compose import ColumnTransformer
from sklearn.decomposition import PCA
from sklearn.ensemble import ExtraTreesClassifier, RandomForestClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from ecgkit.beats import Beats
from ecgkit.beats.windows import rr_ratios
from ecgkit.features.descriptors import moments
from ecgkit.features.subbands import Subbands
from ecgkit.models import SafeSMOTE
from ecgkit.systems.base import System
from ecgkit.systems.knobs import knob
from ecgkit.systems.studies import Ablation, Step, Tuning


def haar_filter(signal: np.ndarray, fs: float) -> np.ndarray:
    """Drop the finest detail and the coarsest approximation of eight Haar levels."""
    drift, *details, finest = pywt.wavedec(signal, "haar", level=8)
    return np.asarray(pywt.waverec([0 * drift, *details, 0 * finest], "haar")[: len(signal)])


ABLATION = Ablation(
    title="A random forest (`rf-fusion`)",
    as_published={},
    passed_over={"components": (10,), "max_features": (0.4,)},
    improvements=(
        Step(
            "extra-trees", "Extremely randomised trees", {"extra_trees": True, "max_features": 0.4}
        ),
        Step("timing", "RR ratios too", {"ratios": True}),
        Step("improved", "SMOTE, to 0.3 of N", {"smote_ratio": 0.3}),
    ),
    reasons=(
        Step(
            "nine-tenths",
            "Nine tenths train, as in ten folds",
            protocol={"task": {"test_share": 0.1}},
        ),
    ),
    quick={"per_class": 6000},
    averaged=5,
)


class FusionForest(System):
    """RR intervals, moments and wavelet packets, fused for a random forest."""

    name, experiment = "rf-fusion", "review"
    citation = "Atiea and Refaat (2022), section 2.1.1."
    filters = {"haar": haar_filter}
    quick = {"per_class": 6000}
    published = {(name, "intra"): 99.08, (name, "inter"): 92.31}
    caveats = {"inter": "its classes are not named; we score N, S and V"}
    ablations = {name: ABLATION}

    after_ms: float = 417.0
    filter: str = "haar"
    timing: bool = True
    ratios: bool = knob(
        False, "With timing: also add ratios of the RR intervals.", stage="features"
    )
    components: int = knob(
        16, "The principal components of the wavelet packets.", (1, 4, 10, 16, 32), stage="features"
    )
    trees: int = knob(100, "The trees in the forest.", (1, 10, 30, 100, 300))
    extra_trees: bool = knob(False, "Use extremely randomised trees.")
    max_features: float = knob(
        0.0, "The share of features that a split tries. 0 is the square root.", (0, 0.1, 0.4, 1)
    )
    min_samples_leaf: int = knob(
        1, "The fewest training beats in a leaf.", (1, 5, 25, 100), "beats"
    )
    smote_ratio: float = knob(
        0.0, "The size to which SMOTE raises a rare class, over the largest.", (0, 0.1, 0.3, 1)
    )

    def rows(self, beats: Beats) -> np.ndarray:
        return np.hstack([beats.x, beats.rr[:, :4]])

    def features(self) -> ColumnTransformer:
        waveform, components = slice(0, -4), PCA(self.components, svd_solver="full")
        intervals = [("RR before", "passthrough", [-4]), ("RR after", "passthrough", [-3])]
        return ColumnTransformer(
            [
                *(intervals if self.timing else ()),
                ("moments", FunctionTransformer(moments), waveform),
                ("packets", make_pipeline(Subbands("db6", 4, packets=True), components), waveform),
            ]
        )

    def add_timing(self, table: np.ndarray, beats: Beats) -> np.ndarray:
        ratios = [rr_ratios(beats.rr[:, :4]), beats.rr[:, 2:3]] if self.ratios else []
        return np.hstack([table, *ratios, beats.rr[:, 4:]])

    def classifier(self) -> Any:
        forest = (ExtraTreesClassifier if self.extra_trees else RandomForestClassifier)(
            self.trees,
            max_features=self.max_features or "sqrt",
            min_samples_leaf=self.min_samples_leaf,
            random_state=self.random_state,
        )
        sampler = SafeSMOTE(self.smote_ratio, random_state=self.random_state)
        return make_sampling_pipeline(sampler, forest) if self.smote_ratio else forest

    @classmethod
    def tuning(cls, size: str) -> Tuning:
        return Tuning("min_samples_leaf", (1, 5, 25))

"""Atiea and Refaat (2022), section 2.2.2: four groups of features, each with its own SVMs."""

import numpy as np
from sklearn.compose import ColumnTransformer
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

from ecgkit.beats import Beats
from ecgkit.features.descriptors import higher_order_statistics, wave_distances
from ecgkit.features.subbands import Subbands
from ecgkit.models.decomposition import VOTINGS, OneAgainstOne
from ecgkit.models.groups import GroupEnsemble
from ecgkit.models.svm import BinarySVM
from ecgkit.systems.base import System
from ecgkit.systems.knobs import knob
from ecgkit.systems.studies import Tuning


def interval_features(rr: np.ndarray) -> np.ndarray:
    """Logarithms of the intervals before, after and nearby: in seconds, then over the record's."""
    return np.hstack([np.log(np.hstack([rr[:, :3], rr[:, :3] / rr[:, 3:4]])), rr[:, 4:]])


class SVMEnsemble(System):
    """Four groups of features, each with one-vs-one SVMs, joined by the product rule."""

    name, experiment = "svm-ensemble", "review"
    citation = "Atiea and Refaat (2022), section 2.2.2."
    quick = {"per_class": 1500}
    classes = ("N", "S", "V", "F")
    published = {(name, "intra"): 94.40}
    caveats = {"intra": "no split is given; its mean Se of 65.26 suggests unseen patients"}

    before_ms: float = 250.0
    after_ms: float = 250.0
    filter: str = "baseline"
    scaling: str = "zscore"
    per_class: int = 6000
    timing: bool = True
    C: float = knob(
        10.0, "The SVMs' penalty for a margin violation.", (0.01, 0.1, 1, 10, 100, 1000)
    )
    sharpness: float = knob(1.0, "The kernel's gamma, over the usual one.", (0.1, 0.3, 1, 3, 10))
    vote: str = knob("weighted", "Count each class's wins, or add its confidences.", VOTINGS)

    def rows(self, beats: Beats) -> np.ndarray:
        return np.hstack([beats.x, beats.rr])

    def _groups(self) -> ColumnTransformer:
        waveform, intervals = slice(0, sum(self.window)), slice(sum(self.window), None)
        distances = FunctionTransformer(wave_distances, kw_args={"before": self.window[0]})
        groups = [
            ("wavelets", Subbands("haar", 3, highest=22.5), waveform),
            ("statistics", FunctionTransformer(higher_order_statistics), waveform),
            ("morphology", distances, waveform),
            ("intervals", FunctionTransformer(interval_features), intervals),
        ]
        return ColumnTransformer(groups if self.timing else groups[:-1])

    def features(self) -> Pipeline:
        return Pipeline([("features", self._groups()), ("scaler", StandardScaler())])

    def add_timing(self, table: np.ndarray, beats: Beats) -> np.ndarray:
        return table  # They are one of the groups.

    def classifier(self) -> GroupEnsemble:
        # The widths follow the window, so they are measured on a made-up row.
        row = np.linspace(1, 2, sum(self.window) + 4 + 3 * self.steadiness)[None]
        columns = self._groups().fit(row).output_indices_.values()
        widths = tuple(one.stop - one.start for one in columns if one.stop)
        svm = BinarySVM(
            self.C, self.sharpness, class_weight="balanced", random_state=self.random_state
        )
        return GroupEnsemble(OneAgainstOne(svm, voting=self.vote), widths)

    @classmethod
    def tuning(cls, size: str) -> Tuning:
        return Tuning("C", (0.1, 1, 10))

"""A linear discriminant on the beat itself. It retrains at once, so it suits a slider."""

import zlib
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler

from ecgkit.beats import Beats
from ecgkit.beats.filters import Band, Filter
from ecgkit.beats.sources import BeatSource, Cut
from ecgkit.data.cache import Arrays
from ecgkit.errors import EcgkitError
from ecgkit.features import SODPFeatures
from ecgkit.models.base import rare_classes_allowed
from ecgkit.systems.base import System
from ecgkit.systems.knobs import knob

SHRINKAGE = 0.01  # Neighbouring samples are nearly equal, so their covariance is nearly singular.


@dataclass(frozen=True)
class _Misplaced(BeatSource):
    """A source whose peaks are each off by a random time, as a detector's are."""

    source: BeatSource
    most_ms: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", self.source.name)

    def filtered(self, filter: str | Filter) -> Arrays:
        made = self.source.filtered(filter)
        rng = np.random.default_rng(zlib.crc32(self.name.encode()))
        errors = rng.uniform(-1, 1, len(made["peaks"])) * self.most_ms / 1000 * made["fs"]
        return made | {"peaks": made["peaks"] + np.rint(errors).astype(int)}


class Linear(System):
    """A linear discriminant on the beat's samples. It is the simplest rival of the others."""

    name = "linear"
    protocols = ("inter",)

    filter: str = "baseline"
    per_class: int = 2000
    low_hz: float = knob(
        0.0,
        "After the filter: the cut-off below which frequencies are removed. 0 removes none.",
        (0, 0.5, 1, 2, 5, 10, 15),
        "Hz",
        stage="beats",
    )
    high_hz: float = knob(
        180.0,
        "After the filter: the cut-off above which frequencies are removed. 180 removes none.",
        (3.0, 5, 10, 20, 40, 100, 180),
        "Hz",
        stage="beats",
    )
    peak_error_ms: float = knob(
        0.0,
        "The largest random error in the position of each R peak, in training and in the test.",
        (0.0, 5, 10, 20, 40, 70, 100),
        "ms",
        stage="beats",
    )
    waveform: bool = knob(True, "Read the beat's own samples.", stage="features")
    step: int = knob(
        5, "With waveform: read one sample in this many.", (1, 2, 5, 10, 20), stage="features"
    )
    sodp: bool = knob(
        False, "Read the ellipse of the second-order difference plot.", stage="features"
    )
    radius: float = knob(
        0.0,
        "With sodp: the radius of the central tendency measure. 0 leaves it out.",
        (0, 0.002, 0.005, 0.01, 0.02, 0.05, 0.2),
        stage="features",
    )

    @property
    def cutting(self) -> Cut:
        band: Any = Band(self.filter, self.low_hz, self.high_hz)
        is_open = (self.low_hz, self.high_hz) == (Linear.low_hz, Linear.high_hz)
        return super().cutting._replace(filter=self.filter if is_open else band)

    def _cut_source(self, source: BeatSource, places: np.ndarray) -> Beats:
        source = _Misplaced(source, self.peak_error_ms) if self.peak_error_ms else source
        return super()._cut_source(source, places)

    def rows(self, beats: Beats) -> np.ndarray:
        if not (self.waveform or self.sodp or self.timing):
            raise EcgkitError("The classifier has no feature to read. Switch waveform or sodp on.")
        # The R peak is always among the samples, so a longer window only adds to them.
        parts = [beats.x[:, beats.before % self.step :: self.step] if self.waveform else None]
        if self.sodp:
            measures = SODPFeatures(waveform=False, radii=(self.radius,) if self.radius else ())
            parts.append(measures.fit_transform(beats.x))
        return np.hstack([beats.x[:, :0], *(part for part in parts if part is not None)])

    def classifier(self) -> Pipeline:
        return make_pipeline(
            StandardScaler(), LinearDiscriminantAnalysis(solver="lsqr", shrinkage=SHRINKAGE)
        )

    def fit_classifier(self, classifier: Any, x: Any, labels: Any, train: Beats) -> Self:
        with rare_classes_allowed():
            return super().fit_classifier(classifier, x, labels, train)

    @classmethod
    def scoreboard_rows(cls) -> dict[str, Any]:
        return {}

"""Atiea and Refaat (2022), section 3.1.1: independent components of wavelets, read by an MLP."""

import numpy as np
from scipy.ndimage import uniform_filter1d
from sklearn.pipeline import Pipeline, make_pipeline

from ecgkit.features.independent import IndependentComponents
from ecgkit.features.subbands import Subbands
from ecgkit.models.mlp import MLP
from ecgkit.systems.base import System
from ecgkit.systems.knobs import knob
from ecgkit.systems.studies import LONGER, Tuning


def subtract_moving_average(signal: np.ndarray, fs: float) -> np.ndarray:
    """Take the mean of the surrounding second for the baseline, and remove it."""
    return np.asarray(signal - uniform_filter1d(signal, int(fs) | 1))


class ComponentsMLP(System):
    """Two seconds of wavelet coefficients, their independent components, and an MLP."""

    name, experiment = "ica-mlp", "review"
    citation = "Atiea and Refaat (2022), section 3.1.1."
    filters = {"moving-average": subtract_moving_average}
    quick = {"per_class": 8000}
    classes = ("N", "S", "V")
    published = {(name, "intra"): 98.6}
    caveats = {"intra": "on three classes that the review does not name"}

    before_ms: float = 1000.0
    after_ms: float = 1000.0
    filter: str = "moving-average"
    components: int = knob(40, "The independent components.", (2, 10, 20, 40, 80), stage="features")
    hidden: int = knob(100, "The MLP's hidden units.", (2, 10, 40, 100, 400), "units")
    epochs: int = knob(30, "The MLP's epochs.", (1, 10, 30, 100, 300), "epochs")
    weight_decay: float = knob(1e-5, "The MLP's L2 penalty.", (0, 1e-5, 1e-3, 1e-2, 0.1))

    def features(self) -> Pipeline:
        components = IndependentComponents(self.components, random_state=self.random_state)
        return make_pipeline(Subbands("db6", 8), components)

    def classifier(self) -> MLP:
        return MLP(
            self.hidden,
            epochs=self.epochs,
            weight_decay=self.weight_decay,
            random_state=self.random_state,
        )

    @classmethod
    def tuning(cls, size: str) -> Tuning:
        longer = {"epochs": LONGER * cls.epochs} if size == "full" else {}
        return Tuning("weight_decay", (1e-5, 1e-3, 1e-2), longer)

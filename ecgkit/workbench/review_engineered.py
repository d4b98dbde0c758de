"""Lesson 14's features and models. Its forest and its MLP are in the menus already."""

import numpy as np
from sklearn.decomposition import PCA
from sklearn.pipeline import make_pipeline

from ecgkit.beats import Beats
from ecgkit.features.blocks import in_blocks
from ecgkit.features.descriptors import higher_order_statistics, moments, wave_distances
from ecgkit.features.independent import IndependentComponents
from ecgkit.features.subbands import Subbands
from ecgkit.features.tqwt import TunableQWavelets
from ecgkit.models.decomposition import OneAgainstAll, OneAgainstOne
from ecgkit.models.groups import GroupEnsemble
from ecgkit.models.svm import BinarySVM
from ecgkit.workbench.registry import FEATURES, MODELS, Entry


def _descriptors(beats: Beats) -> np.ndarray:
    def describe(x: np.ndarray) -> np.ndarray:
        distances = wave_distances(x, beats.before, beats.fs)
        return np.hstack([moments(x), higher_order_statistics(x), distances])

    return in_blocks(describe, beats.x)


_FEATURES = {
    "packets": make_pipeline(Subbands("db6", 4, packets=True), PCA(0.99, svd_solver="full")),
    "tqwt": lambda beats: TunableQWavelets().fit_transform(beats.x),
    "descriptors": _descriptors,
    "ica": make_pipeline(Subbands("db6", 8), IndependentComponents(20)),
}
# Training time grows with the square of the rows, and a button should answer in seconds.
_MODELS = {
    "kernel-svm": OneAgainstAll(BinarySVM(most_rows=1500)),
    "svm-ensemble": GroupEnsemble(OneAgainstOne(BinarySVM(most_rows=400), voting="weighted")),
}
FEATURES.update({name: Entry(name, method, built_in=True) for name, method in _FEATURES.items()})
MODELS.update({name: Entry(name, method, built_in=True) for name, method in _MODELS.items()})

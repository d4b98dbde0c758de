"""The features and models of lessons 14 to 16, at sizes that suit the workbench's menus."""

import numpy as np
from sklearn.decomposition import PCA
from sklearn.pipeline import make_pipeline

from ecgkit.beats import Beats
from ecgkit.features import (
    IndependentComponents,
    PacketBands,
    RecurrencePlot,
    Scalogram,
    Subbands,
    TimeFrequencyMoments,
    TunableQWavelets,
    WaveletSequence,
)
from ecgkit.features.blocks import in_blocks
from ecgkit.features.descriptors import higher_order_statistics, moments, wave_distances
from ecgkit.models import (
    ConvNet,
    GroupEnsemble,
    LSTMClassifier,
    OneAgainstAll,
    OneAgainstOne,
    ResidualNet,
)
from ecgkit.models.svm import BinarySVM


def _descriptors(beats: Beats) -> np.ndarray:
    def describe(x: np.ndarray) -> np.ndarray:
        distances = wave_distances(x, beats.before, beats.fs)
        return np.hstack([moments(x), higher_order_statistics(x), distances])

    return in_blocks(describe, beats.x)


REVIEW_FEATURES = {
    # The images are small, since every beat keeps one.
    "mowpt": PacketBands(bands=3, width=40),
    "scalogram": Scalogram(height=5, width=24),
    "recurrence": RecurrencePlot(1, size=11),  # One dimension, so that the shortest window fits.
    "packets": make_pipeline(Subbands("db6", 4, packets=True), PCA(0.99, svd_solver="full")),
    "tqwt": lambda beats: TunableQWavelets().fit_transform(beats.x),
    "descriptors": _descriptors,
    "ica": make_pipeline(Subbands("db6", 8), IndependentComponents(20)),
    "tf-moments": TimeFrequencyMoments(48, 12),
    "wavelet-sequence": WaveletSequence(),
}
REVIEW_WAVEFORMS = ("mowpt", "scalogram", "recurrence", "tqwt", "tf-moments", "wavelet-sequence")
# Why each of these models makes no sense of a few unrelated numbers.
NEEDS_WAVEFORM = {
    **dict.fromkeys(("cnn", "resnet"), "slides a filter along neighbouring columns"),
    **dict.fromkeys(("lstm", "blstm"), "reads the columns as steps in time"),
    "svm-ensemble": "gives each member a quarter of the columns",
}
REVIEW_MODELS = {
    "cnn": ConvNet(epochs=6),
    "resnet": ResidualNet(filters=(12, 16), epochs=6),
    # Training time grows with the square of the rows, and a button should answer in seconds.
    "kernel-svm": OneAgainstAll(BinarySVM(most_rows=1500)),
    "svm-ensemble": GroupEnsemble(OneAgainstOne(BinarySVM(most_rows=400), voting="weighted")),
    # Both read eight columns to a step.
    "lstm": LSTMClassifier(24, epochs=4),
    "blstm": LSTMClassifier(16, bidirectional=True, epochs=4),
}

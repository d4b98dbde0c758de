"""Lesson 16's features and models, for the workbench's menus."""

from ecgkit.features.moments import TimeFrequencyMoments
from ecgkit.features.wavelet_sequence import WaveletSequence
from ecgkit.models.lstm import LSTMClassifier
from ecgkit.workbench.registry import FEATURES, MODELS, _built_in

_FEATURES = {"tf-moments": TimeFrequencyMoments(48, 12), "wavelet-sequence": WaveletSequence()}
FEATURES.update(_built_in(**_FEATURES))
# Both read whatever features they get in order, eight columns to a step.
MODELS.update(
    _built_in(
        lstm=LSTMClassifier(24, epochs=4),
        blstm=LSTMClassifier(16, bidirectional=True, epochs=4),
    )
)

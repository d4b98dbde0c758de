"""From beats to numbers. Extractors and selectors are scikit-learn transformers."""

from ecgkit.features.independent import IndependentComponents
from ecgkit.features.moments import TimeFrequencyMoments
from ecgkit.features.mowpt import PacketBands
from ecgkit.features.recurrence import RecurrencePlot
from ecgkit.features.scalogram import Scalogram
from ecgkit.features.selection import ForwardSelection
from ecgkit.features.sodp import SODPFeatures, central_tendency, ellipse, sodp
from ecgkit.features.spectra import WelchSpectrum
from ecgkit.features.subbands import Subbands
from ecgkit.features.tqwt import TunableQWavelets
from ecgkit.features.wavelet_sequence import WaveletSequence

__all__ = [
    "ForwardSelection",
    "IndependentComponents",
    "PacketBands",
    "RecurrencePlot",
    "SODPFeatures",
    "Scalogram",
    "Subbands",
    "TimeFrequencyMoments",
    "TunableQWavelets",
    "WaveletSequence",
    "WelchSpectrum",
    "central_tendency",
    "ellipse",
    "sodp",
]

"""From beats to numbers. Extractors and selectors are scikit-learn transformers."""

from ecgkit.features.selection import ForwardSelection
from ecgkit.features.sodp import SODPFeatures, central_tendency, ellipse, sodp
from ecgkit.features.spectra import WelchSpectrum

__all__ = [
    "ForwardSelection",
    "SODPFeatures",
    "WelchSpectrum",
    "central_tendency",
    "ellipse",
    "sodp",
]

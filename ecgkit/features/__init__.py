"""From beats to numbers. Extractors and selectors are scikit-learn transformers."""

from ecgkit.features.selection import ForwardSelection
from ecgkit.features.sodp import SODPFeatures, central_tendency, ellipse, sodp

__all__ = ["ForwardSelection", "SODPFeatures", "central_tendency", "ellipse", "sodp"]

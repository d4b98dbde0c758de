"""Models, as scikit-learn estimators. Keras loads only when a network is trained."""

from ecgkit.models.decomposition import OneAgainstAll, OneAgainstOne
from ecgkit.models.mlp import MLP
from ecgkit.models.oversampling import SafeSMOTE
from ecgkit.models.sparse_autoencoder import StackedSparseAutoencoder
from ecgkit.models.training import train

__all__ = [
    "MLP",
    "OneAgainstAll",
    "OneAgainstOne",
    "SafeSMOTE",
    "StackedSparseAutoencoder",
    "train",
]

"""How many numbers a fitted model needs in order to predict."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ecgkit.models.denoising_autoencoder import DenoisingAutoencoder
from ecgkit.models.dense import Layer
from ecgkit.models.pretrained import PretrainedFeatures

# Where estimators keep their parts and weights. A scaler's few numbers are left out.
PARTS = (
    *("named_steps", "estimator_", "estimators_", "stages_", "first_", "second_"),
    *("members_", "networks_", "sequence", "waves"),
    *("encoders_", "layers_", "weights_", "coef_", "intercept_", "support_vectors_"),
)


def stored_numbers(model: Any) -> int:
    """Weights, frozen ones too, biases and support vectors, and one for each node of a tree."""
    if isinstance(model, np.ndarray | np.number):
        return model.size
    if isinstance(model, Layer):
        return model.weights.size + model.bias.size
    if isinstance(model, Mapping):
        return stored_numbers(list(model.values()))
    if isinstance(model, list | tuple):
        return sum(map(stored_numbers, model))
    if isinstance(model, DenoisingAutoencoder) and model.output == "code":
        return stored_numbers(model.layers_[: len(model.layers_) // 2])
    if isinstance(model, PretrainedFeatures):
        return int(model.numbers_)
    if hasattr(model, "tree_"):
        return int(model.tree_.node_count)
    if hasattr(model, "theta_"):  # Gaussian naive Bayes
        return stored_numbers([model.theta_, model.var_])
    return stored_numbers([getattr(model, part) for part in PARTS if hasattr(model, part)])

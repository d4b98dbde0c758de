"""Keras layers that add to the loss. Importing this module loads Keras."""

from typing import Any

import keras
from keras import ops


class SparsityPenalty(keras.layers.Layer):
    """Pass activations through, and add weight * sum of KL(target || each unit's mean)."""

    def __init__(self, target: float, weight: float) -> None:
        super().__init__()
        # A variable, not a constant, so that another setting needs no new compilation.
        self.setting = self.add_weight(shape=(2,), initializer="zeros", trainable=False)
        self.setting.assign([target, weight])

    def call(self, activations: Any) -> Any:
        target, weight = self.setting[0], self.setting[1]
        mean = ops.clip(ops.mean(activations, axis=0), 1e-6, 1 - 1e-6)
        when_on = target * ops.log(target / mean)
        when_off = (1 - target) * ops.log((1 - target) / (1 - mean))
        self.add_loss(weight * ops.sum(when_on + when_off))
        return activations

    def compute_output_shape(self, input_shape: Any) -> Any:
        return input_shape

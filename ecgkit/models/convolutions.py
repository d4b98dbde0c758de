"""The Keras graphs of the convolutional networks. Importing this loads Keras."""

from functools import lru_cache
from typing import Any, NamedTuple

import keras
import numpy as np
from keras import layers, ops


class Design(NamedTuple):
    """All that shapes a network, so that equal designs can share compiled code."""

    residual: bool
    image: tuple[int, ...]
    extras: int
    filters: tuple[int, ...]
    dense: int
    dropout: float
    classes: int
    kernel_width: int | None = None


class PatchConv(layers.Conv2D):
    """A convolution with "same" padding, trained as image patches times a matrix.

    Inside a compiled loop on the CPU, JAX computes its own convolution's gradient many times more
    slowly than this. The result is the same.
    """

    def __init__(self, filters: int, size: Any, strides: Any = 1, **options: Any) -> None:
        super().__init__(filters, size, strides, "same", kernel_initializer="zeros", **options)

    def call(self, inputs: Any, training: bool = False) -> Any:
        if not training:
            return super().call(inputs)
        (high, wide), (down, across) = self.kernel_size, self.strides
        _, height, width, channels = inputs.shape
        rows, columns = -(-height // down), -(-width // across)
        missing = (rows - 1) * down + high - height, (columns - 1) * across + wide - width
        padded = ops.pad(inputs, [(0, 0), *((n // 2, n - n // 2) for n in missing), (0, 0)])
        if high == down and wide % across == 0:  # Each patch is whole tiles, side by side.
            tiles = ops.reshape(
                padded, (-1, rows, high, padded.shape[2] // across, across * channels)
            )
            runs = [tiles[:, :, :, first : first + columns] for first in range(wide // across)]
            patches = ops.transpose(ops.concatenate(runs, axis=-1), (0, 1, 3, 2, 4))
        else:
            shifted = [
                padded[:, row::down, column::across][:, :rows, :columns]
                for row, column in np.ndindex(high, wide)
            ]
            patches = ops.concatenate(shifted, axis=-1)
        table = ops.reshape(patches, (-1, high * wide * channels))
        sums = ops.matmul(table, ops.reshape(self.kernel, (-1, self.filters))) + self.bias
        return self.activation(ops.reshape(sums, (-1, rows, columns, self.filters)))


def _convolve(
    x: Any, filters: int, size: int, stride: int = 1, width: int | None = None, **options: Any
) -> Any:
    flat = x.shape[1] == 1
    kernel, strides = (1 if flat else size, width or size), (1 if flat else stride, stride)
    return PatchConv(filters, kernel, strides, **options)(x)


def _shrink(x: Any, filters: int, size: int, stride: int, width: int | None = None) -> Any:
    x = _convolve(x, filters, size, stride, width)
    return ops.relu(layers.BatchNormalization(momentum=0.9)(x))


def _pool(x: Any) -> Any:
    """The larger of each two columns. Keras's pooling has as slow a gradient as its convolution."""
    pairs = x.shape[2] // 2
    return ops.maximum(x[:, :, 0 : 2 * pairs : 2], x[:, :, 1 : 2 * pairs : 2]) if pairs else x


def _plain_body(x: Any, filters: tuple[int, ...], width: int | None) -> Any:
    x = _shrink(x, filters[0], 4, 4, width)
    for count in filters[1:]:
        x = _shrink(x, count, 3, 2)
    return x


def _residual_body(x: Any, filters: tuple[int, ...], width: int | None) -> Any:
    x = _shrink(x, filters[0], 5, 2, width)
    for count in filters[1:]:
        x = _shrink(x, count, 5, 2)
    for _ in range(3):
        change = _convolve(_convolve(x, filters[-1], 3, activation="relu"), filters[-1], 3)
        x = _pool(ops.relu(x + change))
    return x


def build(design: Design, seed: int = 0) -> Any:
    """A network from an image, and any extra numbers, to logits. Its kernels are zero."""
    inputs = [keras.Input(design.image)]
    body = _residual_body if design.residual else _plain_body
    x = layers.Flatten()(body(inputs[0], design.filters, design.kernel_width))
    x = layers.Dropout(design.dropout, seed=seed)(x)
    if design.extras:
        inputs.append(keras.Input((design.extras,)))
        x = layers.Concatenate()([x, inputs[1]])
    x = layers.Dense(design.dense, "relu", kernel_initializer="zeros")(x)
    logits = layers.Dense(design.classes, kernel_initializer="zeros")(x)
    return keras.Model(inputs if design.extras else inputs[0], logits)


def randomize(model: Any, rng: np.random.RandomState) -> None:
    """Give the kernels He's random start. JAX would compile its own anew for each shape."""
    for weight in model.trainable_weights:
        if weight.name == "kernel":
            spread = np.sqrt(2 / np.prod(weight.shape[:-1]))
            weight.assign(rng.normal(0, spread, weight.shape).astype(np.float32))


@lru_cache(maxsize=8)
def predictor(design: Design) -> Any:
    """One network for each design, so that prediction compiles once. Set its weights first."""
    return build(design)

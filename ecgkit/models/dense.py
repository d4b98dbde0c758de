"""Fully connected layers as plain arrays: Keras trains them, NumPy runs them.

A fitted estimator therefore holds no Keras object. It copies freely, and predicts on any number of
rows without compiling anything.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import expit

from ecgkit.errors import EcgkitError, require_choice
from ecgkit.features.blocks import in_blocks
from ecgkit.models.training import train

ACTIVATIONS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "linear": lambda values: values,
    "relu": lambda values: np.maximum(values, 0),
    "sigmoid": expit,
    "tanh": np.tanh,
}
ROWS_AT_ONCE = 8192


@dataclass(frozen=True, eq=False)
class Layer:
    """activation(x @ weights + bias)"""

    weights: np.ndarray
    bias: np.ndarray
    activation: str


def layer_sizes(hidden: int | Sequence[int]) -> tuple[int, ...]:
    """An estimator's `hidden` parameter as a tuple, checked."""
    sizes = np.atleast_1d(hidden)
    if sizes.ndim != 1 or sizes.dtype.kind not in "iu" or (sizes < 1).any():
        raise EcgkitError(f"hidden is {hidden!r}. Give each layer's units, such as (100, 30).")
    return tuple(sizes.tolist())


def random_layers(
    sizes: Sequence[int], activations: Sequence[str], rng: np.random.RandomState
) -> list[Layer]:
    """Layers from `sizes[0]` inputs to `sizes[-1]` outputs, with Glorot's uniform weights."""
    layers = []
    for inputs, outputs, activation in zip(sizes[:-1], sizes[1:], activations, strict=True):
        require_choice("activation", activation, ACTIVATIONS)
        limit = np.sqrt(6 / (inputs + outputs))
        weights = rng.uniform(-limit, limit, (inputs, outputs)).astype(np.float32)
        layers.append(Layer(weights, np.zeros(outputs, np.float32), activation))
    return layers


def resized(layers: Sequence[Layer], units: int) -> list[Layer]:
    """Two layers with the hidden one cut to `units`, or filled up with units of zero weights."""
    hidden, output = layers
    spare = max(units - len(hidden.bias), 0)
    weights, bias = np.pad(hidden.weights, ((0, 0), (0, spare))), np.pad(hidden.bias, (0, spare))
    onward = np.pad(output.weights, ((0, spare), (0, 0)))
    return [
        Layer(weights[:, :units].copy(), bias[:units], hidden.activation),
        Layer(onward[:units], output.bias, output.activation),
    ]


def forward(layers: Sequence[Layer], x: np.ndarray) -> np.ndarray:
    """The last layer's output."""

    def run(values: np.ndarray) -> np.ndarray:
        for layer in layers:
            values = ACTIVATIONS[layer.activation](values @ layer.weights + layer.bias)
        return values

    return in_blocks(run, x, ROWS_AT_ONCE)


def _starting_at(values: np.ndarray) -> Callable[..., Any]:
    """A Keras initializer. By any other route, JAX compiles a program for each shape."""
    import keras

    start: Any = np.array(values, np.float32)
    if keras.backend.backend() == "jax":
        import jax

        start = jax.device_put(start)
    return lambda shape, dtype=None: start


def fit_layers(
    layers: Sequence[Layer],
    x: np.ndarray,
    y: np.ndarray,
    *,
    weight_decay: float = 0.0,
    sparsity: tuple[float, float] | None = None,
    **training: Any,
) -> tuple[list[Layer], list[float]]:
    """Train layers as a Keras model, and return the new layers and the loss history.

    `sparsity` is the (target, weight) of a KL penalty on the first layer's activations. The other
    options are those of `train`.
    """
    import keras

    from ecgkit.models.penalties import SparsityPenalty

    if weight_decay < 0:
        raise EcgkitError(f"weight_decay is {weight_decay}. Give 0 or a small positive number.")
    decay = keras.regularizers.L2(weight_decay) if weight_decay else None
    dense = [
        keras.layers.Dense(
            len(layer.bias),
            layer.activation,
            kernel_initializer=_starting_at(layer.weights),
            bias_initializer=_starting_at(layer.bias),
            kernel_regularizer=decay,
        )
        for layer in layers
    ]
    penalty = [SparsityPenalty(*sparsity)] if sparsity else []
    model = keras.Sequential([keras.Input(x.shape[1:]), dense[0], *penalty, *dense[1:]])
    shape = tuple((layer.weights.shape, layer.activation) for layer in layers)

    def rebuild(learned: list[np.ndarray]) -> np.ndarray:
        activations = (layer.activation for layer in layers)
        return np.asarray(
            forward(list(map(Layer, learned[::2], learned[1::2], activations)), x[:1])[0]
        )

    if y.shape == x.shape:
        training["rebuild"] = rebuild
    history = train(model, x, y, share=(shape, weight_decay, bool(sparsity)), **training)
    fitted = [
        Layer(np.array(built.kernel), np.array(built.bias), layer.activation)
        for built, layer in zip(dense, layers, strict=True)
    ]
    return fitted, history

"""Fully connected layers as plain arrays: JAX trains them, NumPy runs them.

Where the user chose another backend, Keras trains them on that.
A fitted estimator holds no object of either. It copies freely, and predicts on any number
of rows without compiling anything.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import expit
from sklearn.utils import gen_batches

from ecgkit.errors import EcgkitError, require_choice
from ecgkit.models.training import FitTrainer, is_on_jax, run_epochs

ACTIVATIONS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "linear": lambda values: values,
    "relu": lambda values: np.maximum(values, 0),
    "sigmoid": expit,
    "tanh": np.tanh,
}
ROWS_AT_ONCE = 1024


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

    if len(x) <= ROWS_AT_ONCE:
        return run(x)
    # Filled in place: joining the blocks afterwards would need the memory twice.
    output = np.empty((len(x), len(layers[-1].bias)), run(x[:1]).dtype)
    for rows in gen_batches(len(x), ROWS_AT_ONCE):
        output[rows] = run(x[rows])
    return output


def to_keras(layers: Sequence[Layer], last: str | None = None) -> Any:
    """A Keras model that computes `forward`. `last` replaces the last layer's activation."""
    import keras

    activations = [*(layer.activation for layer in layers[:-1]), last or layers[-1].activation]
    dense = [
        keras.layers.Dense(len(layer.bias), activation, kernel_initializer="zeros")
        for layer, activation in zip(layers, activations, strict=True)
    ]
    model = keras.Sequential([keras.Input(layers[0].weights.shape[:1]), *dense])
    model.set_weights([values for layer in layers for values in (layer.weights, layer.bias)])
    return model


def fit_layers(
    layers: Sequence[Layer],
    x: np.ndarray,
    y: np.ndarray,
    *,
    weight_decay: float = 0.0,
    sparsity: tuple[float, float] | None = None,
    **training: Any,
) -> tuple[list[Layer], list[float]]:
    """Train layers, and return the new layers and the loss history.

    `y` holds class numbers, for a softmax's cross-entropy, or rows, for the squared error.
    `sparsity` is the (target, weight) of a KL penalty on the first layer's activations. The other
    options are those of `train`.
    """
    if weight_decay < 0:
        raise EcgkitError(f"weight_decay is {weight_decay}. Give 0 or a small positive number.")
    activations = [layer.activation for layer in layers]

    def as_layers(arrays: list[np.ndarray]) -> list[Layer]:
        return list(map(Layer, arrays[::2], arrays[1::2], activations))

    if y.shape == x.shape:
        training["rebuild"] = lambda arrays: forward(as_layers(arrays), x[:1])[0]
    start = [values for layer in layers for values in (layer.weights, layer.bias)]
    make = _in_jax if is_on_jax() else _in_keras
    trainer = make(start, activations, y.ndim == 1, weight_decay, sparsity)
    history = run_epochs(trainer, x, y, **training)
    return as_layers([np.array(values) for values in trainer.weights()]), history


def _in_jax(*network: Any) -> Any:
    from ecgkit.models.dense_steps import DenseTrainer

    return DenseTrainer(*network)


def _in_keras(
    arrays: list[np.ndarray],
    activations: list[str],
    classifies: bool,
    weight_decay: float,
    sparsity: tuple[float, float] | None,
) -> Any:
    import keras

    from ecgkit.models.penalties import SparsityPenalty

    decay = keras.regularizers.L2(weight_decay) if weight_decay else None
    first, *later = (
        keras.layers.Dense(len(bias), activation, kernel_regularizer=decay)
        for bias, activation in zip(arrays[1::2], activations, strict=True)
    )
    penalty = [SparsityPenalty(*sparsity)] if sparsity else []
    model = keras.Sequential([keras.Input(arrays[0].shape[:1]), first, *penalty, *later])
    for variable, values in zip(model.trainable_variables, arrays, strict=True):
        variable.assign(values)
    cross_entropy = keras.losses.SparseCategoricalCrossentropy(from_logits=True)
    return FitTrainer(model, cross_entropy if classifies else "mse")

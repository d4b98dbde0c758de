"""The training step of dense layers, in JAX alone.

It does the sums that Keras would, and a test holds it to that. Loading Keras and tracing a step
through it takes longer than training most of the course's networks.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from ecgkit.models.compiled import CompiledTrainer, Loop, shared_loop

ACTIVATIONS: dict[str, Callable[[Any], Any]] = {
    "linear": lambda values: values,
    "relu": jax.nn.relu,
    "sigmoid": jax.nn.sigmoid,
    "tanh": jnp.tanh,
}
BETA_1, BETA_2, EPSILON = 0.9, 0.999, 1e-7  # Keras's Adam.
SMALL_NETWORK = 5000  # Weights. Up to here, quick compilation does not slow a step.


@dataclass(frozen=True)
class _Objective:
    """What a step is compiled for. The penalties' sizes are inputs, so they can change freely."""

    activations: tuple[str, ...]
    classifies: bool
    has_decay: bool
    is_sparse: bool

    def __call__(self, arrays: list[Any], sizes: Any, x: Any, y: Any, weights: Any) -> Any:
        decay, target, sparsity_weight = sizes
        penalties = []
        for depth, activation in enumerate(self.activations):
            kernel, bias = arrays[2 * depth : 2 * depth + 2]
            x = ACTIVATIONS[activation](x @ kernel + bias)
            if self.is_sparse and depth == 0:
                penalties.append(sparsity_weight * _kl_divergence(target, x))
        if self.has_decay:
            penalties += [decay * jnp.sum(jnp.square(kernel)) for kernel in arrays[::2]]
        if self.classifies:
            by_row = -jnp.sum(jax.nn.one_hot(y, x.shape[1]) * jax.nn.log_softmax(x), axis=1)
        else:
            by_row = jnp.mean(jnp.square(y - x), axis=1)
        return jnp.mean(weights * by_row) + sum(penalties)


def _kl_divergence(target: Any, activations: Any) -> Any:
    mean = jnp.clip(jnp.mean(activations, axis=0), 1e-6, 1 - 1e-6)
    when_on = target * jnp.log(target / mean)
    return jnp.sum(when_on + (1 - target) * jnp.log((1 - target) / (1 - mean)))


class _DenseLoop(Loop):
    def __init__(self, objective: _Objective, weights: int) -> None:
        super().__init__(compiles_quickly=weights <= SMALL_NETWORK)
        self.loss_and_gradients = jax.value_and_grad(objective)

    @jax.disable_jit()  # Or each call of jax.numpy is traced as a program of its own.
    def step(self, state: Any, rate: Any, inputs: list[Any], y: Any, weights: Any) -> Any:
        arrays, means, squares, done, sizes = state
        loss, gradients = self.loss_and_gradients(arrays, sizes, inputs[0], y, weights)
        done += 1
        count = done.astype(np.float32)
        rate = rate * jnp.sqrt(1 - BETA_2**count) / (1 - BETA_1**count)
        means = jax.tree.map(lambda old, new: old + (new - old) * (1 - BETA_1), means, gradients)
        squares = jax.tree.map(
            lambda old, new: old + (jnp.square(new) - old) * (1 - BETA_2), squares, gradients
        )
        arrays = [
            values - mean * rate / (jnp.sqrt(square) + EPSILON)
            for values, mean, square in zip(arrays, means, squares, strict=True)
        ]
        return (arrays, means, squares, done, sizes), loss


class DenseTrainer(CompiledTrainer):
    """Trains each layer's weights and bias, which `arrays` holds in turn."""

    def __init__(
        self,
        arrays: Sequence[np.ndarray],
        activations: Sequence[str],
        classifies: bool,
        weight_decay: float,
        sparsity: tuple[float, float] | None,
    ) -> None:
        start = [np.array(values, np.float32) for values in arrays]
        objective = _Objective(tuple(activations), classifies, bool(weight_decay), bool(sparsity))
        key = objective, *(values.shape for values in start)
        zeros = [np.zeros_like(values) for values in start]
        sizes = tuple(map(np.float32, (weight_decay, *(sparsity or (0, 0)))))
        state = start, zeros, zeros, np.int32(0), sizes
        make = partial(_DenseLoop, objective, sum(values.size for values in start))
        super().__init__(shared_loop(key, make), state)

"""Training a finder with JAX, on batches that are made as they are needed."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ecgkit.features.finders.network import SHAPES, Weights, log_odds
from ecgkit.models.adam import train_by_adam

BATCH, STEPS_AT_ONCE = 96, 20
LEARNING_RATE = 0.005
# Gives this many rows of input, and for each the columns of the output that count as right.
Draw = Callable[[np.random.Generator, int], tuple[np.ndarray, np.ndarray]]


def train_finder(draw: Draw, steps: int, seed: int) -> Weights:
    import jax
    import jax.numpy as jnp

    def loss(weights: Weights, x: Any, is_right: Any) -> Any:
        log_probabilities = jax.nn.log_softmax(log_odds(weights, x, jnp))
        return -jax.nn.logsumexp(jnp.where(is_right, log_probabilities, -1e9), axis=1).mean()

    rng = np.random.default_rng(seed)
    initial_weights = {
        name: rng.normal(0, rows**-0.5, (rows, columns)).astype(np.float32)
        for name, (rows, columns) in SHAPES.items()
    }
    return train_by_adam(
        loss,
        initial_weights,
        lambda: draw(rng, BATCH * STEPS_AT_ONCE),
        label="Training a finder",
        steps=steps,
        batches_in_a_draw=STEPS_AT_ONCE,
        learning_rate=LEARNING_RATE,
    )

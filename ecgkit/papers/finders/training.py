"""Training a finder with JAX, on batches that are made as they are needed."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ecgkit.features.finders.network import SHAPES, Weights, log_odds
from ecgkit.progress import track

BATCH, STEPS_AT_ONCE = 96, 20
LEARNING_RATE = 0.005
# Gives this many rows of input, and for each the columns of the output that count as right.
Draw = Callable[[np.random.Generator, int], tuple[np.ndarray, np.ndarray]]


def train_finder(draw: Draw, steps: int, seed: int) -> Weights:
    """Adam, with a rate that falls along half a cosine."""
    import jax
    import jax.numpy as jnp
    from jax.example_libraries import optimizers

    def loss(weights: Weights, x: Any, is_right: Any) -> Any:
        log_chances = jax.nn.log_softmax(log_odds(weights, x, jnp))
        return -jax.nn.logsumexp(jnp.where(is_right, log_chances, -1e9), axis=1).mean()

    def rate(step: Any) -> Any:
        return LEARNING_RATE * (1 + jnp.cos(jnp.pi * step / steps)) / 2

    start, update, weights_of = optimizers.adam(rate)

    @jax.jit
    def learn(state: Any, step: Any, batch: Any) -> Any:
        return update(step, jax.grad(loss)(weights_of(state), *batch), state)

    rng = np.random.default_rng(seed)
    state = start(
        {
            name: rng.normal(0, rows**-0.5, (rows, columns)).astype(np.float32)
            for name, (rows, columns) in SHAPES.items()
        }
    )
    for first in track(range(0, steps, STEPS_AT_ONCE), "Training a finder"):
        parts = draw(rng, BATCH * STEPS_AT_ONCE)
        for step in range(min(STEPS_AT_ONCE, steps - first)):
            state = learn(state, first + step, [part[step::STEPS_AT_ONCE] for part in parts])
    return {name: np.asarray(array) for name, array in weights_of(state).items()}

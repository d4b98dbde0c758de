"""Adam in plain JAX, for the small networks whose training batches are made as they are needed."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np

from ecgkit._runtime.progress import track

Weights = dict[str, np.ndarray]
Trained = TypeVar("Trained", Weights, list[Weights])


def train_by_adam(
    loss: Callable[..., Any],
    weights: Trained,
    draw: Callable[[], Sequence[np.ndarray]],
    *,
    label: str,
    steps: int,
    batches_in_a_draw: int,
    learning_rate: float,
    warm_up: int = 0,
    beta_2: float = 0.999,
    clip_norm: float | None = None,
) -> Trained:
    """Minimise `loss(weights, *batch)`, with a learning rate that falls along half a cosine.

    `draw` gives the arrays of several batches at once. Over the first `warm_up` steps the rate
    rises from zero. A gradient longer than `clip_norm` is shortened to it.
    """
    import jax
    import jax.numpy as jnp
    from jax.example_libraries import optimizers

    def rate(step: Any) -> Any:
        falling = (1 + jnp.cos(jnp.pi * step / steps)) / 2
        return learning_rate * (jnp.minimum((step + 1) / warm_up, 1) if warm_up else 1) * falling

    start, update, weights_of = optimizers.adam(rate, b2=beta_2)

    @jax.jit
    def learn(state: Any, step: Any, batch: Any) -> Any:
        gradient = jax.grad(loss)(weights_of(state), *batch)
        clipped = optimizers.clip_grads(gradient, clip_norm) if clip_norm else gradient
        return update(step, clipped, state)

    state = start(weights)
    for first in track(range(0, steps, batches_in_a_draw), label):
        parts = draw()
        jax.block_until_ready(state)  # These batches were made while JAX worked on the last.
        for step in range(min(batches_in_a_draw, steps - first)):
            state = learn(state, first + step, [part[step::batches_in_a_draw] for part in parts])
    trained: Trained = jax.tree.map(np.asarray, weights_of(state))
    return trained

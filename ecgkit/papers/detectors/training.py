"""Training the detector's network with JAX, on pieces that are made as they are needed."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ecgkit.beats.detector.network import SHAPES, Weights, log_odds
from ecgkit.data.cache import Arrays, cached_arrays
from ecgkit.papers.detectors.pieces import draw_pieces
from ecgkit.papers.detectors.tapes import load_noise, load_tape
from ecgkit.progress import track

VERSION = 1  # Raise this when the network, the pieces or the training change.
BATCH = 16
STEPS_AT_ONCE = 25
LEARNING_RATE = 0.004
WARM_UP = 200
LONGEST_GRADIENT = 0.2


def first_weights(rng: np.random.Generator) -> Weights:
    weights = {}
    for name, (taps, inputs, outputs) in SHAPES.items():
        # Residual blocks start small, so that the sum of many keeps its size.
        size = (0.4 if taps == 3 else 1.0) / np.sqrt(taps * inputs)
        weights[name] = rng.normal(0, size, (taps * inputs + 1, outputs)).astype(np.float32)
        weights[name][-1] = -2 if name == "last" else 0
    return weights


def train_detector(records: Mapping[str, Sequence[str]], steps: int, seed: int = 0) -> Weights:
    """Train on these records, given by database. The result is cached, so a long run resumes."""
    key = {"version": VERSION, "records": dict(records), "steps": steps, "seed": seed}
    return cached_arrays("detector", key, lambda: _train(records, steps, seed))


def _train(records: Mapping[str, Sequence[str]], steps: int, seed: int) -> Arrays:
    """Adam, with a rate that falls along half a cosine."""
    import jax
    import jax.numpy as jnp
    from jax.example_libraries import optimizers

    def rate(step: Any) -> Any:
        falling = (1 + jnp.cos(jnp.pi * step / steps)) / 2
        return LEARNING_RATE * jnp.minimum((step + 1) / WARM_UP, 1) * falling

    def loss(weights: Weights, x: Any, targets: Any, importance: Any) -> Any:
        odds = log_odds(weights, x, jnp)
        return jnp.mean(importance * (jax.nn.softplus(odds) - targets * odds))

    start, update, weights_of = optimizers.adam(rate, b2=0.99)

    @jax.jit
    def learn(state: Any, step: Any, batch: Any) -> Any:
        gradient = jax.grad(loss)(weights_of(state), *batch)
        return update(step, optimizers.clip_grads(gradient, LONGEST_GRADIENT), state)

    rng, tape, noise = np.random.default_rng(seed), load_tape(records), load_noise()
    state = start(first_weights(rng))
    for first in track(range(0, steps, STEPS_AT_ONCE), "Training the detector"):
        pieces = draw_pieces(rng, tape, noise, BATCH * STEPS_AT_ONCE)
        jax.block_until_ready(state)  # These pieces were made while JAX worked on the last.
        for step in range(min(STEPS_AT_ONCE, steps - first)):
            state = learn(state, first + step, [part[step::STEPS_AT_ONCE] for part in pieces])
    return {name: np.asarray(array) for name, array in weights_of(state).items()}

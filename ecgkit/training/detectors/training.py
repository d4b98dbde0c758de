"""Training the detector's network with JAX, on pieces that are made as they are needed."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ecgkit.beats.detector.network import SHAPES, Weights, log_odds
from ecgkit.beats.noise import training_noise
from ecgkit.data.cache import Arrays, cached_arrays
from ecgkit.models.adam import train_by_adam
from ecgkit.training.detectors.pieces import draw_pieces
from ecgkit.training.detectors.training_signals import load_training_signal

BATCH = 16
STEPS_AT_ONCE = 25
LEARNING_RATE = 0.004
WARM_UP = 200
MAX_GRADIENT_NORM = 0.2


def initial_weights(rng: np.random.Generator) -> Arrays:
    weights = {}
    for name, (taps, inputs, outputs) in SHAPES.items():
        # Residual blocks start small, so that the sum of many keeps its size.
        size = (0.4 if taps == 3 else 1.0) / np.sqrt(taps * inputs)
        weights[name] = rng.normal(0, size, (taps * inputs + 1, outputs)).astype(np.float32)
        weights[name][-1] = -2 if name == "last" else 0
    return weights


def train_detector(records: Mapping[str, Sequence[str]], steps: int, seed: int = 0) -> Weights:
    """Train on these records, given by database. The result is cached, so a long run resumes."""
    key = {"records": dict(records), "steps": steps, "seed": seed}
    return cached_arrays("detector-weights", key, lambda: _train(records, steps, seed))


def _train(records: Mapping[str, Sequence[str]], steps: int, seed: int) -> Arrays:
    import jax
    import jax.numpy as jnp

    def loss(weights: Weights, x: Any, targets: Any, importance: Any) -> Any:
        logits = log_odds(weights, x, jnp)
        return jnp.mean(importance * (jax.nn.softplus(logits) - targets * logits))

    rng = np.random.default_rng(seed)
    training_signal, noise = load_training_signal(records), training_noise()
    return train_by_adam(
        loss,
        initial_weights(rng),
        lambda: draw_pieces(rng, training_signal, noise, BATCH * STEPS_AT_ONCE),
        label="Training the detector",
        steps=steps,
        batches_in_a_draw=STEPS_AT_ONCE,
        learning_rate=LEARNING_RATE,
        warm_up=WARM_UP,
        beta_2=0.99,
        clip_norm=MAX_GRADIENT_NORM,
    )

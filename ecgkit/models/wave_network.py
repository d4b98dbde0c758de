"""A network that reads the waves of a long run of beats. JAX trains it, and NumPy runs it."""

from collections import deque
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ecgkit.beats import CLASSES
from ecgkit.models.adam import Weights, train_by_adam
from ecgkit.models.sequence import with_neighbours

BATCH = 12
STEPS_AT_ONCE = 25
WIDTH = 64
DILATIONS = (1, 2, 4, 8, 16, 1)
ATTENTION_AFTER = 2  # So many of the convolutions.
KEYS, VALUES = 16, 24
RHYTHM_WEIGHT = 0.05  # Of the loss for fibrillation, beside that for the classes.


def logits(weights: Weights, x: Any, present: Any, xp: Any = np) -> Any:
    """For each beat, a logit for each class, and last one for fibrillation.

    `x` has the shape (pieces, beats, inputs), and `present` is 0 where a short piece is filled up.
    """

    def dense(name: str, units: Any) -> Any:
        return units @ weights[name][:-1] + weights[name][-1]

    def relu(units: Any) -> Any:
        return xp.maximum(units, 0)

    hidden = dense("second", relu(dense("first", x))) * present[..., None]
    for layer, dilation in enumerate(DILATIONS, 1):
        change = dense(f"convolution{layer}", with_neighbours(relu(hidden), dilation, xp))
        if layer == ATTENTION_AFTER:
            # Each beat hears from the beats that are like it: the score is minus half the squared
            # distance of their keys. So it is 0 for the beat itself, and never more.
            keys = dense("key", hidden)
            half = (keys**2).sum(axis=-1) / 2
            scores = keys @ keys.swapaxes(1, 2) - half[:, None] - half[..., None]
            heard = xp.exp(xp.clip(scores, -30, 1)) * present[:, None]
            values = heard @ dense("value", relu(hidden)) / (heard.sum(-1, keepdims=True) + 1e-6)
            change += dense("heard", values)
        hidden = hidden + change * present[..., None]
    return dense("last", relu(hidden))


def initial_weights(inputs: int, rng: np.random.Generator) -> Weights:
    """Each layer's last row is its bias. Residual layers start small, the last undecided."""
    shapes = {
        "first": (inputs, WIDTH * 3 // 2, 1.2),
        "second": (WIDTH * 3 // 2, WIDTH, 1),
        **{f"convolution{n + 1}": (3 * WIDTH, WIDTH, 0.4) for n in range(len(DILATIONS))},
        "key": (WIDTH, KEYS, 0.5),
        "value": (WIDTH, VALUES, 1),
        "heard": (VALUES, WIDTH, 0.3),
        "last": (WIDTH, len(CLASSES) + 1, 0),
    }
    weights = {
        name: np.r_[rng.normal(0, size / rows**0.5, (rows, units)), np.zeros((1, units))]
        for name, (rows, units, size) in shapes.items()
    }
    weights["last"][-1] = 2, 0, 0, -2, -3, -1
    return {name: layer.astype(np.float32) for name, layer in weights.items()}


def train_wave_networks(
    draw: Callable[[int], Sequence[np.ndarray]],
    count: int,
    steps: int,
    tolerance: float,
    rng: np.random.Generator,
) -> list[Weights]:
    """Train `count` networks on the pieces that `draw` gives.

    Making a piece takes about as long as learning from it. So the networks share the pieces, and
    each piece comes back once, some hundred steps later.
    """
    import jax
    import jax.numpy as jnp

    def loss(weights: Weights, x: Any, present: Any, classes: Any, rhythm: Any) -> Any:
        outputs = logits(weights, x, present, jnp)
        is_class = jax.nn.one_hot(classes.astype(int), len(CLASSES))
        log_p = (is_class * jax.nn.log_softmax(outputs[..., :-1])).sum(axis=-1)
        wrong = -jnp.expm1(tolerance * log_p) / tolerance if tolerance else -log_p
        odds = outputs[..., -1]
        wrong_rhythm = jnp.isfinite(rhythm) * (
            jax.nn.softplus(odds) - jnp.nan_to_num(rhythm) * odds
        )
        return jnp.mean(wrong + RHYTHM_WEIGHT * wrong_rhythm)

    recent: deque[Sequence[np.ndarray]] = deque(maxlen=8)

    def half_fresh() -> list[np.ndarray]:
        recent.append(draw(BATCH * STEPS_AT_ONCE // 2))
        return [np.concatenate(halves) for halves in zip(recent[0], recent[-1], strict=True)]

    inputs = draw(1)[0].shape[-1]
    return train_by_adam(
        lambda networks, *batch: sum(loss(weights, *batch) for weights in networks),
        [initial_weights(inputs, rng) for _ in range(count)],
        half_fresh,
        label="Training on the waves",
        steps=steps,
        batches_in_a_draw=STEPS_AT_ONCE,
        learning_rate=0.004,
        warm_up=60,
        beta_2=0.99,
        clip_norm=0.5 * count**0.5,
    )

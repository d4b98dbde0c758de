"""The network that lesson 04b builds in view, for its widget: tanh units and one sigmoid."""

import numpy as np
from scipy.special import expit

from ecgkit.progress import track

Weights = list[np.ndarray]


def random_weights(hidden: int, seed: int = 0) -> Weights:
    """W1, b1, W2 and b2 for two inputs: random weights, and biases of zero."""
    rng = np.random.default_rng(seed)
    last = rng.normal(0, hidden**-0.5, hidden)
    return [rng.normal(0, 1, (2, hidden)), np.zeros(hidden), last, np.zeros(())]


def logits(weights: Weights, x: np.ndarray) -> np.ndarray:
    first, first_bias, last, last_bias = weights
    return np.asarray(np.tanh(x @ first + first_bias) @ last + last_bias)


def cross_entropy(z: np.ndarray, y: np.ndarray) -> np.ndarray:
    """From the sums before the sigmoid, so that it stays finite. Beats are on the last axis."""
    return np.asarray(np.mean(np.logaddexp(0, z) - y * z, axis=-1))


def descend(
    weights: Weights, x: np.ndarray, y: np.ndarray, steps: int, rate: float = 0.5
) -> list[Weights]:
    """The weights at the start, and after each step of gradient descent."""
    path = [weights]
    for _ in track(range(steps), "Training"):
        first, first_bias, last, last_bias = path[-1]
        hidden = np.tanh(x @ first + first_bias)
        error = (expit(hidden @ last + last_bias) - y) / len(y)
        hidden_error = np.outer(error, last) * (1 - hidden**2)
        gradients = x.T @ hidden_error, hidden_error.sum(axis=0), hidden.T @ error, error.sum()
        path.append(
            [now - rate * gradient for now, gradient in zip(path[-1], gradients, strict=True)]
        )
    return path

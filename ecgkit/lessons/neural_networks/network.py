"""The network that lesson 04b builds in view, for its widget: tanh units and one sigmoid."""

import numpy as np
from scipy.special import expit

from ecgkit._runtime.progress import track

Weights = list[np.ndarray]


def random_weights(hidden: int, seed: int = 0) -> Weights:
    """Make the initial weights of a network with two inputs, one hidden layer and one output.

    The weights are drawn from normal distributions, and the biases are zero.

    Parameters
    ----------
    hidden
        The number of hidden units.
    seed
        The seed of the random numbers.

    Returns
    -------
    list of numpy.ndarray
        `[W1, b1, W2, b2]`: the hidden layer's weights and biases, then those of the output.

    Examples
    --------
    >>> from ecgkit.lessons.neural_networks import random_weights
    >>> [part.shape for part in random_weights(hidden=8)]
    [(2, 8), (8,), (8,), ()]
    """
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
    """Train a small network by gradient descent, and keep its weights after every step.

    The network has one hidden layer of tanh units and one sigmoid output. Each step uses all the
    beats, and follows the gradient of their mean cross-entropy loss.

    Parameters
    ----------
    weights
        The initial `[W1, b1, W2, b2]`, as `random_weights` returns them. They are not changed.
    x
        The features, with the shape (beats, 2).
    y
        The target of each beat, 1 for V and 0 for N, with the shape (beats,).
    steps
        The number of steps.
    rate
        The learning rate.

    Returns
    -------
    list
        `steps + 1` sets of weights. The first is the initial set, and the last is the trained one.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.lessons.neural_networks import descend, random_weights
    >>> x, y = np.array([[1, -1], [0, -1], [-1, 1], [-2, 1]]), np.array([0, 0, 1, 1])
    >>> path = descend(random_weights(hidden=4), x, y, steps=100)
    >>> len(path)
    101
    >>> W1, b1, W2, b2 = path[-1]
    >>> (np.tanh(x @ W1 + b1) @ W2 + b2 > 0).tolist()  # which beats it calls V
    [False, False, True, True]
    """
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

"""Worked answers to lesson 04b."""

import numpy as np


def softmax(z):
    # Taking off the largest changes no ratio, and keeps exp from overflowing.
    powers = np.exp(z - z.max(axis=1, keepdims=True))
    return powers / powers.sum(axis=1, keepdims=True)


def epoch_to_keep(losses, patience):
    best = 0
    for epoch, loss in enumerate(losses):
        if loss < losses[best]:
            best = epoch
        elif epoch - best >= patience:
            break
    return best


def logistic_step(w, b, x, y, rate):
    p = 1 / (1 + np.exp(-(x @ w + b)))
    error = p - y
    return w - rate * x.T @ error / len(y), b - rate * error.mean()


def train_network(x, y):
    rng = np.random.default_rng(0)
    W1, b1, W2, b2 = rng.normal(0, 0.5, (2, 8)), np.zeros(8), rng.normal(0, 0.5, 8), 0.0
    for _ in range(1000):
        h = np.tanh(x @ W1 + b1)
        error = (1 / (1 + np.exp(-(h @ W2 + b2))) - y) / len(y)
        delta = np.outer(error, W2) * (1 - h**2)
        W1, b1 = W1 - 2 * x.T @ delta, b1 - 2 * delta.sum(axis=0)
        W2, b2 = W2 - 2 * h.T @ error, b2 - 2 * error.sum()
    return W1, b1, W2, b2

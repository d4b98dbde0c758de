import numpy as np


def weighted_vote(pairwise):
    return (pairwise > 0.5).sum(axis=1).argmax()


def smote_beat(rare, row, rank, u):
    neighbour = np.argsort(np.linalg.norm(rare - rare[row], axis=1))[rank - 1]
    return rare[row] + u * (rare[neighbour] - rare[row])


def oversample(rare, count):
    """Copies with added noise."""
    rng = np.random.default_rng(0)
    return rng.choice(rare, count) + rng.normal(0, 0.05, (count, rare.shape[1]))

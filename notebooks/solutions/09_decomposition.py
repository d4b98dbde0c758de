"""Worked answers to lesson 09."""

import numpy as np


def weighted_vote(pairwise):
    return pairwise.sum(axis=1).argmax()


def smote_beat(rare, row, rank, u):
    distances = np.linalg.norm(rare - rare[row], axis=1)
    neighbour = np.argsort(distances)[rank]  # Place 0 is the beat itself.
    return rare[row] + u * (rare[neighbour] - rare[row])


def oversample(rare, count):
    rng = np.random.default_rng(0)
    rows, ranks = rng.integers(len(rare), size=count), rng.integers(1, len(rare) // 2, size=count)
    draws = zip(rows, ranks, rng.random(count), strict=True)
    return np.array([smote_beat(rare, *draw) for draw in draws])

"""Worked answers to lesson 05."""

import numpy as np

from ecgkit.models import StackedSparseAutoencoder


def dead_units(codes):
    # A unit informs by changing from beat to beat. Its level does not matter.
    return np.flatnonzero(codes.std(axis=0) < 0.01)


def rebuild_error(beats, rebuilt):
    return np.sqrt(np.mean((beats - rebuilt) ** 2, axis=1))


def challenge(known):
    model = StackedSparseAutoencoder(30, epochs=5, random_state=0).fit(known.x)

    def oddness(beats):
        """Not "is this beat strange?", but "is it strange for this person?"."""
        codes = model.transform(beats.x)
        return np.linalg.norm(codes - np.median(codes, axis=0), axis=1)

    seen = [oddness(known[known.records == name]) for name in np.unique(known.records)]
    limit = np.percentile(np.concatenate(seen), 93)  # About 7 in 100 beats are V.
    return lambda new: np.where(oddness(new) > limit, "V", "N")

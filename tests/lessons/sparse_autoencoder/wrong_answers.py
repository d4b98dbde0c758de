import numpy as np

from ecgkit.models import StackedSparseAutoencoder


def dead_units(codes):
    return np.flatnonzero(codes.mean(axis=0) < 0.01)


def rebuild_error(beats, rebuilt):
    return np.mean((beats - rebuilt) ** 2, axis=1)


def challenge(known):
    model = StackedSparseAutoencoder(30, epochs=5, random_state=0).fit(known.x)
    return lambda new: np.where(model.transform(new.x).mean(axis=1) > 0.25, "V", "N")

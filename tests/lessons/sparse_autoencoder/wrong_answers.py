import numpy as np


def dead_units(codes):
    return np.flatnonzero(codes.mean(axis=0) < 0.01)


def rebuild_error(beats, rebuilt):
    return np.mean((beats - rebuilt) ** 2, axis=1)

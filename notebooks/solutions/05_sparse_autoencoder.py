"""Worked answers to lesson 05."""

import numpy as np


def dead_units(codes):
    # A unit informs by changing from beat to beat. Its level does not matter.
    return np.flatnonzero(codes.std(axis=0) < 0.01)


def rebuild_error(beats, rebuilt):
    return np.sqrt(np.mean((beats - rebuilt) ** 2, axis=1))

"""Worked answers to lesson 15."""

import numpy as np
from scipy.spatial.distance import pdist


def slide(signal, kernel, stride):
    return np.maximum(np.correlate(signal, kernel, "valid")[::stride], 0)


def receptive_field(layers):
    field, spacing = 1, 1
    for size, stride in layers:
        field += (size - 1) * spacing
        spacing *= stride
    return field


def recurrence_rate(states, radius):
    return np.mean(pdist(states) < radius)

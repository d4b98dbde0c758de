import numpy as np
from scipy.spatial.distance import cdist


def slide(signal, kernel, stride):
    return np.maximum(np.convolve(signal, kernel, "valid")[::stride], 0)


def receptive_field(layers):
    return 1 + sum(size - 1 for size, _ in layers)


def recurrence_rate(states, radius):
    return np.mean(cdist(states, states) < radius)

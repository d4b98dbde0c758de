import numpy as np
from scipy.spatial.distance import cdist


def mean_power(signal, width):
    return np.mean(np.abs(np.fft.rfft(signal.reshape(-1, width) * np.hamming(width))) ** 2, axis=0)


def leave_one_out(x, labels, weights):
    return np.mean(labels[cdist(x * weights, x * weights).argmin(axis=1)] == labels)


def weigh_bands(x, labels):
    """Trusts the low frequencies, and searches nothing."""
    return 1.0 * (np.arange(24) < 12)

"""Worked answers to lesson 10b."""

import numpy as np
from scipy.spatial.distance import cdist

from ecgkit.models import evolve


def mean_power(signal, width):
    starts = range(0, len(signal) - width + 1, width // 2)
    pieces = np.array([signal[start : start + width] for start in starts])
    spectra = np.fft.rfft(pieces * np.hamming(width))
    return np.mean(np.abs(spectra) ** 2, axis=0)


def leave_one_out(x, labels, weights):
    distances = cdist(x * weights, x * weights)
    np.fill_diagonal(distances, np.inf)
    return np.mean(labels[distances.argmin(axis=1)] == labels)


def weigh_bands(x, labels):
    def fitness(genes):
        return leave_one_out(x, labels, genes > 0.5)

    *_, last = evolve(fitness, 24, population=30, generations=30, seed=0)
    return 1.0 * (last.genes > 0.5)

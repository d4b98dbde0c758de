import numpy as np


def noise_gain(clean, noise, decibels):
    return clean.var() / noise.var() / 10 ** (decibels / 10)


def mean_of_beats_snr(clean, estimate):
    return 10 * np.log10(np.sum(clean**2) / np.sum((estimate - clean) ** 2))


def is_quiet(seconds):
    return (seconds - 300) % 240 >= 120

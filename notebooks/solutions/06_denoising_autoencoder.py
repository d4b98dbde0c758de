"""Worked answers to lesson 06."""

import numpy as np


def noise_gain(clean, noise, decibels):
    return np.sqrt(clean.var() / noise.var() / 10 ** (decibels / 10))


def mean_of_beats_snr(clean, estimate):
    ratios = np.sum(clean**2, axis=1) / np.sum((estimate - clean) ** 2, axis=1)
    return np.mean(10 * np.log10(ratios))


def is_quiet(seconds):
    return (seconds < 300) | ((seconds - 300) % 240 >= 120)

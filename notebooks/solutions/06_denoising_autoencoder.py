"""Worked answers to lesson 06."""

import numpy as np

from ecgkit.beats import add_noise, draw_noise
from ecgkit.models import MLP


def noise_gain(clean, noise, decibels):
    return np.sqrt(clean.var() / noise.var() / 10 ** (decibels / 10))


def mean_of_beats_snr(clean, estimate):
    ratios = np.sum(clean**2, axis=1) / np.sum((estimate - clean) ** 2, axis=1)
    return np.mean(10 * np.log10(ratios))


def is_quiet(seconds):
    return (seconds < 300) | ((seconds - 300) % 240 >= 120)


def describe(x, rr):
    return np.column_stack([x[:, ::4], np.log(rr[:, :2] / rr[:, 2:3])])


def challenge(known):
    x = add_noise(known.x, draw_noise("em", *known.x.shape, seed=0), strength=3)
    model = MLP(40, epochs=10, random_state=0).fit(describe(x, known.rr), known.labels)
    return lambda new: model.predict(describe(new.x, new.rr))

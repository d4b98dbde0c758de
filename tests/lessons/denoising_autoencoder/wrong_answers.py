import numpy as np

from ecgkit.beats import add_noise, draw_noise
from ecgkit.models import MLP


def noise_gain(clean, noise, decibels):
    return clean.var() / noise.var() / 10 ** (decibels / 10)


def mean_of_beats_snr(clean, estimate):
    return 10 * np.log10(np.sum(clean**2) / np.sum((estimate - clean) ** 2))


def is_quiet(seconds):
    return (seconds - 300) % 240 >= 120


def challenge(known):
    def describe(x, rr):
        return np.column_stack([x[:, ::4], np.log(rr[:, :2] / rr[:, 2:3])])

    x = add_noise(known.x, draw_noise("mains", *known.x.shape), strength=3)
    model = MLP(40, epochs=10).fit(describe(x, known.rr), known.labels)
    return lambda new: model.predict(describe(new.x, new.rr))

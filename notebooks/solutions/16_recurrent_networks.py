"""Worked answers to lesson 16."""

import numpy as np

from ecgkit.models import LSTMClassifier


def spectral_entropy(power):
    share = power[power > 0] / power.sum()
    return -np.sum(share * np.log2(share))


def half_life(forget):
    return np.log(0.5) / np.log(forget)


def sensitivity_without(found, total, record):
    return 100 * (found.sum() - found[record]) / (total.sum() - total[record])


def sequence_of(beats):
    """Each step holds the wave's difference from the usual one, and the beat's timing."""
    x = beats.x[:, ::10].copy()
    for name in np.unique(beats.records):
        x[beats.records == name] -= np.median(x[beats.records == name], axis=0)
    timing = np.log(beats.rr[:, :2] / beats.rr[:, 2:3])
    return np.dstack([x.reshape(len(x), 14, 2), np.repeat(timing[:, None], 14, axis=1)])


def challenge(known):
    x = sequence_of(known)
    model = LSTMClassifier(16, channels=x.shape[2], epochs=3, random_state=0)
    model.fit(x.reshape(len(x), -1), known.labels)
    return lambda new: model.predict(sequence_of(new).reshape(len(new), -1))

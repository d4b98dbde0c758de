"""Worked answers to lesson 09."""

import numpy as np

from ecgkit.models import MLP, OneAgainstOne, SafeSMOTE


def weighted_vote(duels):
    return duels.sum(axis=1).argmax()


def synthetic_beats(counts):
    total = sum(counts.values())
    # The smaller side grows to match the larger, whichever it is.
    return sum(abs(count - (total - count)) for count in counts.values())


def describe(beats):
    oddness = np.empty(len(beats))
    for name in np.unique(beats.records):
        own = beats.x[beats.records == name, 70:140]
        usual = np.median(own, axis=0)
        oddness[beats.records == name] = np.linalg.norm(own - usual, axis=1) / np.linalg.norm(usual)
    return np.column_stack([oddness, np.log(beats.rr[:, :3] / beats.rr[:, 3:])])


def challenge(known):
    x, labels = SafeSMOTE(ratio=0.5, random_state=0).fit_resample(describe(known), known.labels)
    model = OneAgainstOne(MLP(40, epochs=5, random_state=0)).fit(x, labels)
    return lambda new: model.predict(describe(new))

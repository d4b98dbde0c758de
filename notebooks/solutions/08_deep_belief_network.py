"""Worked answers to lesson 08."""

import numpy as np
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from ecgkit.models import DBN, Chain


def energy(v, h, weights, b, c):
    return -(v @ weights @ h + b @ v + c @ h)


def chain_labels(claims):
    with_last = np.column_stack([claims, np.ones(len(claims), dtype=bool)])
    return np.array(list("NSVFQ"))[with_last.argmax(axis=1)]


def describe(beats):
    return np.log(beats.rr[:, :3] / beats.rr[:, 3:])


def challenge(known):
    # All the beats, so that the stages learn how rare S and V are.
    stage = DBN((20,), epochs=5, random_state=0)
    model = make_pipeline(StandardScaler(), Chain([("N", stage), ("S", stage)]))
    model.fit(describe(known), known.labels)
    return lambda new: model.predict(describe(new))

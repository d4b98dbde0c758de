"""Worked answers to lesson 13."""

import numpy as np
from sklearn.ensemble import ExtraTreesClassifier


def sampling_rate(stamps_ms):
    steps = np.diff(stamps_ms)
    return 1000 / steps[steps <= 2 * np.median(steps)].mean()


def rmssd(times, labels):
    normal = labels == "N"
    changes = np.diff(times, 2)  # each one involves three beats
    return 1000 * np.sqrt(np.mean(changes[normal[:-2] & normal[1:-1] & normal[2:]] ** 2))


def tidy(x):
    x = x - np.median(x)
    usual = np.median(x, axis=0)
    return x / usual[np.abs(usual).argmax()]  # Its sign turns the beats over too.


def challenge(known):
    def describe(beats):
        return np.column_stack([tidy(beats.x)[:, 60:240:10], beats.rr[:, :2] / beats.rr[:, 2:3]])

    rows = [describe(known[known.records == name]) for name in np.unique(known.records)]
    forest = ExtraTreesClassifier(20, min_samples_leaf=3, random_state=0)
    forest.fit(np.vstack(rows), known.labels)
    return lambda new: forest.predict(describe(new))

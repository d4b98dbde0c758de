"""Worked answers to lesson 07."""

import numpy as np
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from ecgkit.features import ellipse, sodp


def ctm(beat, radius):
    steps = np.diff(beat)
    return np.mean(np.hypot(steps[:-1], steps[1:]) < radius)


def ellipse_area(x, y):
    determinant = np.mean(x**2) * np.mean(y**2) - np.mean(x * y) ** 2
    return 6 * np.pi * np.sqrt(determinant)


def describe(beats):
    sizes = np.log(np.column_stack(ellipse(*sodp(beats.x))[:2]))
    for name in np.unique(beats.records):  # Against the same person's usual ellipse.
        sizes[beats.records == name] -= np.median(sizes[beats.records == name], axis=0)
    return np.column_stack([sizes, np.log(beats.rr[:, :2] / beats.rr[:, 2:3])])


def challenge(known):
    model = make_pipeline(StandardScaler(), KNeighborsClassifier(15))
    model.fit(describe(known), known.labels)
    return lambda new: model.predict(describe(new))

"""Worked answers to lesson 12."""

import numpy as np
from sklearn.neighbors import KNeighborsClassifier


def relative_height(beats):
    heights = np.ptp(beats.x, axis=1)
    return heights / np.median(heights)


def clear_changes(table):
    is_clear = (table["F1 low"] > 0) | (table["F1 high"] < 0)
    return list(table.index[is_clear])


def my_features(beats):
    usual = np.median(beats.x, axis=0)
    oddness = np.linalg.norm(beats.x - usual, axis=1) / np.linalg.norm(usual)
    return np.column_stack([oddness, np.log(beats.rr[:, :2] / beats.rr[:, 2:3])])


def challenge(known):
    rows = [my_features(known[known.records == name]) for name in np.unique(known.records)]
    model = KNeighborsClassifier(15).fit(np.vstack(rows), known.labels)
    return lambda new: model.predict(my_features(new))

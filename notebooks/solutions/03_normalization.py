"""Worked answers to lesson 03."""

import numpy as np
from sklearn.ensemble import ExtraTreesClassifier


def zscore_beats(x):
    # keepdims leaves one number for each row, shaped so that it spreads along that row.
    return (x - x.mean(axis=1, keepdims=True)) / x.std(axis=1, keepdims=True)


def standardize(train, test):
    # Both statistics come from the training beats, so no test beat affects another.
    return (test - train.mean(axis=0)) / train.std(axis=0)


def relative_height(x):
    # The patient's gain is in both the heights and their median, so it cancels.
    heights = np.ptp(x, axis=1)
    return heights / np.median(heights)


def clean(beats):
    x = beats.x - np.median(beats.x, axis=1, keepdims=True)
    for name in np.unique(beats.records):
        own = beats.records == name
        usual = np.median(x[own], axis=0)
        x[own] = (x[own] - usual) / np.ptp(usual)
    return x


def challenge(known):
    forest = ExtraTreesClassifier(20, min_samples_leaf=3, random_state=0)
    forest.fit(clean(known)[:, ::8], known.labels)
    return lambda new: forest.predict(clean(new)[:, ::8])

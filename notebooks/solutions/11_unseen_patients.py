"""Worked answers to lesson 11."""

import numpy as np
from scipy.ndimage import median_filter
from sklearn.ensemble import ExtraTreesClassifier


def pause_ratio(rr, beat):
    return (rr[beat] + rr[beat + 1]) / (2 * np.median(rr))


def bootstrap_interval(found, present, draws):
    # Indexing repeats a record as often as it was drawn.
    scores = 100 * found[draws].sum(axis=1) / present[draws].sum(axis=1)
    return np.percentile(scores, [2.5, 97.5])


def local_features(beats):
    waves = beats.x[:, 60:240:6]
    usual = median_filter(waves, size=(151, 1))  # each beat's own neighbourhood
    size = np.linalg.norm(usual, axis=1) + 1e-9
    cosine = np.sum(waves * usual, axis=1) / (np.linalg.norm(waves, axis=1) * size + 1e-9)
    distance = np.linalg.norm(waves - usual, axis=1) / size
    return np.column_stack([np.log(beats.rr[:, :2] / beats.rr[:, 2:3]), cosine, distance])


def moved_electrodes(known):
    rows = [local_features(known[known.records == name]) for name in np.unique(known.records)]
    forest = ExtraTreesClassifier(30, min_samples_leaf=3, random_state=0)
    forest.fit(np.vstack(rows), known.labels)
    return lambda new: forest.predict(local_features(new))

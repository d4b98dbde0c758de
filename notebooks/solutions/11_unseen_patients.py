"""Worked answers to lesson 11."""

import numpy as np
from scipy.ndimage import median_filter
from sklearn.ensemble import ExtraTreesClassifier


def pause_ratio(rr, beat):
    return (rr[beat] + rr[beat + 1]) / (2 * np.median(rr))


def sensitivity_of(found, present, drawn):
    # Indexing repeats a record as often as it was drawn.
    return 100 * found[drawn].sum() / present[drawn].sum()


def describe(beats):
    timing = np.log(beats.rr[:, :2] / median_filter(beats.rr[:, 0], size=21)[:, None])
    columns = [timing]
    for part in (slice(20, 80), slice(80, 130), slice(130, 230)):  # P, QRS and T
        waves = beats.x[:, part]
        usual = np.median(waves, axis=0)
        sizes = np.linalg.norm(waves, axis=1) * np.linalg.norm(usual)
        distance = np.linalg.norm(waves - usual, axis=1)
        columns += [waves @ usual / (sizes + 1e-9), np.log1p(distance / np.median(distance))]
    return np.column_stack(columns)


def challenge(known):
    table = np.vstack([describe(known[known.records == name]) for name in np.unique(known.records)])
    forest = ExtraTreesClassifier(30, min_samples_leaf=3, random_state=0).fit(table, known.labels)
    return lambda new: forest.predict(describe(new))

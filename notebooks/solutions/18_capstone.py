"""Worked answers to lesson 18."""

import numpy as np
from scipy.ndimage import median_filter, percentile_filter
from sklearn.ensemble import ExtraTreesClassifier


def minus_usual(x, records):
    differences = np.empty(x.shape)
    for name in np.unique(records):
        own = records == name
        differences[own] = x[own] - np.median(x[own], axis=0)
    return differences


def worst_patient(true, said, records):
    names, errors = np.unique(records[true != said], return_counts=True)
    return names[errors.argmax()]


def describe(beats):
    """Timing, rhythm, and how far each part of the beat lies from the same person's usual one."""
    rows = np.empty((len(beats), 11))
    for name in np.unique(beats.records):
        own = beats.records == name
        x, rr = beats.x[own], beats.rr[own]
        columns = [np.log(rr[:, :2] / median_filter(rr[:, 0], size)[:, None]) for size in (21, 301)]
        changes = np.abs(np.diff(np.log(rr[:, 0]), prepend=0))
        columns.append(percentile_filter(changes, 25, size=61))  # high in fibrillation
        for part in (slice(20, 80), slice(80, 130), slice(130, 230)):  # P, QRS and T
            waves, usual = x[:, part], np.median(x[:, part], axis=0)
            sizes = np.linalg.norm(waves, axis=1) * np.linalg.norm(usual)
            distance = np.linalg.norm(waves - usual, axis=1)
            columns += [waves @ usual / (sizes + 1e-9), np.log1p(distance / np.median(distance))]
        rows[own] = np.column_stack(columns)
    return rows


def my_system(known):
    model = ExtraTreesClassifier(60, min_samples_leaf=5, random_state=0)
    model.fit(describe(known), known.labels)

    def predict(new):
        probabilities = model.predict_proba(describe(new)) * [1, 2, 1]
        return model.classes_[probabilities.argmax(axis=1)]

    return predict

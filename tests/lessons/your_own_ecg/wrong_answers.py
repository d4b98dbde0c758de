import numpy as np
from sklearn.ensemble import ExtraTreesClassifier


def sampling_rate(stamps_ms):
    return 1000 / np.median(np.diff(stamps_ms))


def rmssd(times, labels):
    return 1000 * np.sqrt(np.mean(np.diff(times[labels == "N"], 2) ** 2))


def challenge(known):
    def describe(beats):  # Undoes the offset, and forgets the unit.
        x = beats.x - np.median(beats.x)
        return np.column_stack([x[:, 60:240:10], beats.rr[:, :2] / beats.rr[:, 2:3]])

    rows = [describe(known[known.records == name]) for name in np.unique(known.records)]
    forest = ExtraTreesClassifier(20, min_samples_leaf=3, random_state=0)
    forest.fit(np.vstack(rows), known.labels)
    return lambda new: forest.predict(describe(new))

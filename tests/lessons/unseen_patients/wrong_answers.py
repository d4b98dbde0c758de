import numpy as np
from sklearn.ensemble import ExtraTreesClassifier


def pause_ratio(rr, beat):
    return (rr[beat] + rr[beat - 1]) / (2 * np.median(rr))


def bootstrap_interval(found, present, draws):
    return np.percentile(np.mean(100 * found[draws] / present[draws], axis=1), [2.5, 97.5])


def moved_electrodes(known):
    """Timing alone, which no electrode changes."""
    forest = ExtraTreesClassifier(30, min_samples_leaf=3, random_state=0)
    forest.fit(np.log(known.rr[:, :2] / known.rr[:, 2:3]), known.labels)
    return lambda new: forest.predict(np.log(new.rr[:, :2] / new.rr[:, 2:3]))

import numpy as np
from sklearn.ensemble import ExtraTreesClassifier


def zscore_beats(x):
    return (x - x.mean(axis=0)) / x.std(axis=0)


def standardize(train, test):
    both = np.vstack([train, test])
    return (test - both.mean(axis=0)) / both.std(axis=0)


def relative_height(x):
    return np.ptp(x, axis=1) / np.ptp(x, axis=1).mean()


def challenge(known):
    mean, spread = known.x.mean(axis=0), known.x.std(axis=0)
    forest = ExtraTreesClassifier(20, min_samples_leaf=3, random_state=0)
    forest.fit(((known.x - mean) / spread)[:, ::8], known.labels)
    return lambda new: forest.predict(((new.x - mean) / spread)[:, ::8])

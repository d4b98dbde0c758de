import numpy as np


def zscore_beats(x):
    return (x - x.mean(axis=0)) / x.std(axis=0)


def standardize(train, test):
    both = np.vstack([train, test])
    return (test - both.mean(axis=0)) / both.std(axis=0)


def relative_height(x):
    return np.ptp(x, axis=1) / np.ptp(x, axis=1).mean()

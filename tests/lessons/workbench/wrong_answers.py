import numpy as np


def relative_height(beats):
    heights = np.ptp(beats.x, axis=1)
    return heights / heights.mean()


def clear_changes(table):
    return list(table.index[table["F1 low"] > 0])


def is_better(old, new):
    """Resamples the patients, and forgets the seeds."""
    draws = np.random.default_rng(0).choice((new - old).mean(axis=0), (2000, 22))
    return np.percentile(draws.mean(axis=1), 2.5) > 0

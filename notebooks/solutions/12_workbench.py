"""Worked answers to lesson 12."""

import numpy as np


def relative_height(beats):
    heights = np.ptp(beats.x, axis=1)
    return heights / np.median(heights)


def clear_changes(table):
    is_clear = (table["F1 low"] > 0) | (table["F1 high"] < 0)
    return list(table.index[is_clear])


def is_better(old, new):
    rng, gains = np.random.default_rng(0), new - old
    seeds, patients = gains.shape
    of_patients = rng.choice(gains.mean(axis=0), (2000, patients)).mean(axis=1)
    spread = gains.mean(axis=1).std(ddof=1)
    of_seeds = rng.standard_t(seeds - 1, 2000) * spread / np.sqrt(seeds)
    return np.percentile(of_patients + of_seeds, 2.5) > 0

"""Worked answers to lesson 19."""

import numpy as np


def step_gains(scores):
    gains = np.diff(scores, axis=0)  # within each seed
    return np.column_stack([gains.mean(axis=1), gains.std(axis=1)])


def pooled_without(found, total):
    return 100 * (found.sum() - found) / (total.sum() - total)


def useful_parts(score, parts):
    def mean_score(chosen):
        return np.mean([score(chosen, seed) for seed in range(10)])

    whole = mean_score(parts)
    without = {part: mean_score([other for other in parts if other != part]) for part in parts}
    return [part for part in parts if whole - without[part] > 1]

import numpy as np


def step_gains(scores):
    gains = scores[1:] - scores[0]
    return np.column_stack([gains.mean(axis=1), gains.std(axis=1)])


def pooled_without(found, total):
    return [100 * np.delete(found / total, record).mean() for record in range(len(found))]


def useful_parts(score, parts):
    """Tries each part alone, with many seeds."""

    def mean_score(chosen):
        return np.mean([score(chosen, seed) for seed in range(10)])

    bare = mean_score([])
    return [part for part in parts if mean_score([part]) - bare > 1]

"""Worked answers to lesson 17."""

import numpy as np
from scipy.ndimage import median_filter
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA


def similarity_to(points, beat, width):
    squares = np.sum((points - points[beat]) ** 2, axis=1)
    return np.exp(-squares / (2 * width**2))


def most_doubtful(scores, asked):
    ranked = np.sort(scores, axis=1)
    margin = ranked[:, -1] - ranked[:, -2]
    margin[asked] = np.inf  # So that the rows keep their numbers.
    return margin.argmin()


def describe(beats):
    """Shape and timing, on scales that let both count."""
    waves = beats.x[:, 60:180] / np.median(np.ptp(beats.x, axis=1))
    shape = PCA(5, random_state=0).fit_transform(waves)
    timing = np.log(beats.rr[:, :1] / median_filter(beats.rr[:, 0], size=21)[:, None])
    return np.column_stack([shape, 5 * timing.clip(-0.5, 0.1)])


def challenge(known):
    def predict(new, ask):
        distances = KMeans(10, n_init=3, random_state=0).fit_transform(describe(new))
        answers = np.array([ask(row) for row in distances.argmin(axis=0)])
        return answers[distances.argmin(axis=1)]

    return predict

"""Worked answers to lesson 14."""

import numpy as np
import pywt
from sklearn.svm import SVC


def undo_haar(low, high):
    return np.column_stack([low + high, low - high]).ravel() / np.sqrt(2)


def deepest_level(length, q, redundancy):
    beta = 2 / (q + 1)
    alpha = 1 - beta / redundancy
    return int(np.log(beta * length / 8) / np.log(1 / alpha))


def product_rule(opinions):
    product = opinions.prod(axis=0)
    return product / product.sum()


def describe(beats):
    bands = pywt.wavedec(beats.x, "haar", level=4)
    return np.column_stack([bands[0], 20 * np.log(beats.rr[:, :2] / beats.rr[:, 2:3])])


def challenge(known):
    # No scaler: it would undo the factor that lets two intervals be heard.
    few = known[::2]
    model = SVC().fit(describe(few), few.labels)
    return lambda new: model.predict(describe(new))

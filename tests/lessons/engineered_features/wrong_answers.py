import numpy as np
import pywt
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from ecgkit.beats import subsample


def undo_haar(low, high):
    return np.concatenate([low + high, low - high]) / np.sqrt(2)


def deepest_level(length, q, redundancy):
    beta = 2 / (q + 1)
    return int(np.ceil(np.log(beta * length / 8) / -np.log(1 - beta / redundancy)))


def product_rule(opinions):
    return opinions.mean(axis=0)


def challenge(known):
    def describe(beats):
        return np.hstack(pywt.wavedec(beats.x, "haar", level=4))

    few = subsample(known, 1000)
    model = make_pipeline(StandardScaler(), SVC()).fit(describe(few), few.labels)
    return lambda new: model.predict(describe(new))

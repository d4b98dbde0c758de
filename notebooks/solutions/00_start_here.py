"""Worked answers to lesson 00."""

import numpy as np


def share_found(true, predicted, label):
    # Only the beats that truly are of this class count, so false alarms cost nothing here.
    return 100 * np.mean(predicted[true == label] == label)


def decide(probabilities, weight):
    weighted = probabilities * [1, weight, weight]
    return np.array(["N", "S", "V"])[weighted.argmax(axis=1)]


def challenge(known):
    # An early beat with a pause after it: compare the two waits, so that the heart rate cancels.
    def earliness(beats):
        return beats.rr[:, 0] / beats.rr[:, 1]

    limit = np.percentile(earliness(known)[known.labels == "V"], 75)

    def predict(new):
        return np.where(earliness(new) < limit, "V", "N")

    return predict

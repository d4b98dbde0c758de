import numpy as np


def one_point_crossover(mother, father, cut):
    return np.r_[mother[: cut + 1], father[cut + 1 :]]


def weighted_vote(probabilities, weights, thresholds):
    return (np.tensordot(weights, probabilities, 1) * thresholds).argmax(axis=1)


def on_front(found, alarms):
    return ~((found > found[:, None]) & (alarms < alarms[:, None])).any(axis=1)

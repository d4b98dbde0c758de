import numpy as np

from ecgkit.models import GeneticEnsemble
from ecgkit.systems.genetic_vote import describe, five_members


def one_point_crossover(mother, father, cut):
    return np.r_[mother[: cut + 1], father[cut + 1 :]]


def weighted_vote(probabilities, weights, thresholds):
    return (np.tensordot(weights, probabilities, 1) * thresholds).argmax(axis=1)


def on_front(found, alarms):
    return ~((found > found[:, None]) & (alarms < alarms[:, None])).any(axis=1)


def challenge(known):
    model = GeneticEnsemble(five_members(), goal="accuracy", generations=40)
    model.fit(describe(known), known.labels, groups=known.records)
    return lambda new: model.predict(describe(new))

"""Worked answers to lesson 10."""

import numpy as np

from ecgkit.models import GeneticEnsemble
from ecgkit.systems.genetic_vote import describe, five_members


def one_point_crossover(mother, father, cut):
    return np.concatenate([mother[:cut], father[cut:]])


def weighted_vote(probabilities, weights, thresholds):
    mean = np.tensordot(weights, probabilities, 1)
    return (mean / thresholds).argmax(axis=1)


def on_front(found, alarms):
    def is_beaten(own_found, own_alarms):
        no_worse = (found >= own_found) & (alarms <= own_alarms)
        better = (found > own_found) | (alarms < own_alarms)
        return (no_worse & better).any()

    return np.array([not is_beaten(*vote) for vote in zip(found, alarms, strict=True)])


def challenge(known):
    model = GeneticEnsemble(five_members(), goal="mean sensitivity", random_state=0)
    model.fit(describe(known), known.labels, groups=known.records)
    return lambda new: model.predict(describe(new))

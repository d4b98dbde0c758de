"""Worked answers to lesson 10."""

import numpy as np


def one_point_crossover(mother, father, cut):
    return np.concatenate([mother[:cut], father[cut:]])


def on_front(found, alarms):
    def is_beaten(own_found, own_alarms):
        no_worse = (found >= own_found) & (alarms <= own_alarms)
        better = (found > own_found) | (alarms < own_alarms)
        return (no_worse & better).any()

    return np.array([not is_beaten(*vote) for vote in zip(found, alarms, strict=True)])


def breed(population, scores, rivals, cut, flips):
    mother, father = (population[pair[scores[pair].argmax()]] for pair in rivals)
    child = one_point_crossover(mother, father, cut)
    return np.where(flips, 1 - child, child)


def search(fitness, n_genes):
    rng = np.random.default_rng(0)
    population = rng.random((40, n_genes))
    for _ in range(50):
        scores = np.array([fitness(genes) for genes in population])
        best = population[scores.argmax()]
        one, other = rng.integers(40, size=(2, 2, 40))
        mothers, fathers = population[np.where(scores[one] > scores[other], one, other)]
        children = np.where(rng.random(mothers.shape) < 0.5, mothers, fathers)
        population = np.where(rng.random(mothers.shape) < 0.02, rng.random(mothers.shape), children)
        population[0] = best  # Elitism: the best is never lost.
    return best

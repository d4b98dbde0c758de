import numpy as np


def one_point_crossover(mother, father, cut):
    return np.r_[mother[: cut + 1], father[cut + 1 :]]


def on_front(found, alarms):
    return ~((found > found[:, None]) & (alarms < alarms[:, None])).any(axis=1)


def breed(population, scores, rivals, cut, flips):
    mother, father = (population[pair[scores[pair].argmin()]] for pair in rivals)
    return np.r_[mother[:cut], father[cut:]] ^ flips


def search(fitness, n_genes):
    return max(np.random.default_rng(1).random((2000, n_genes)), key=fitness)

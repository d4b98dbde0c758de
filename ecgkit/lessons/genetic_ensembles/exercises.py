"""Checks for lesson 10."""

from itertools import count
from typing import Any

import numpy as np
from sklearn.decomposition import PCA
from sklearn.preprocessing import StandardScaler

from ecgkit.beats import subsample
from ecgkit.lessons.challenges import (
    Challenge,
    PartChallenge,
    arrays_of,
    minus_median_beat,
    training_patients,
)
from ecgkit.lessons.checking import Answer, expect, require


def _one_point_crossover(answer: Answer) -> None:
    mother, father = np.array([1, 2, 3, 4, 5]), np.array([6, 7, 8, 9, 10])
    mistakes = {
        "The mother gives the first genes.": [6, 7, 3, 4, 5],
        "The gene at `cut` is the father's.": [1, 2, 3, 9, 10],
    }
    expect(answer(mother, father, 2), [1, 2, 8, 9, 10], "a cut at 2", mistakes)
    expect(answer(mother, father, 0), father, "a cut at 0")


def _weighted_vote(answer: Answer) -> None:
    probabilities = np.array(
        [[[0.9, 0.1], [0.6, 0.4], [0.9, 0.1]], [[0.9, 0.1], [0.8, 0.2], [0.1, 0.9]]]
    )
    weights = np.array([0.9, 0.1])
    mistakes = {
        "Divide by the thresholds: a low one should help its class.": [0, 0, 0],
        "Weigh the members before you add them.": [0, 1, 1],
    }
    expect(answer(probabilities, weights, np.array([1, 0.3])), [0, 1, 0], "three beats", mistakes)
    expect(answer(probabilities, weights[::-1], np.ones(2)), [0, 0, 1], "equal thresholds")


def _on_front(answer: Answer) -> None:
    found, alarms = np.array([10, 50, 40, 90]), np.array([1, 5, 8, 30])
    mistakes = {"Those are the beaten votes. Return the others.": [False, False, True, False]}
    expect(answer(found, alarms), [True, True, False, True], "four votes", mistakes)
    ties = {"A tie on one goal and a loss on the other is a loss.": [True, True, True]}
    found, alarms = np.array([50, 50, 40]), np.array([5, 9, 5])
    expect(answer(found, alarms), [True, False, False], "votes that tie on one goal", ties)


CHALLENGE = Challenge(
    {"S Se": 65, "N Se": 80},
    (
        "You get the goal that you ask for, and accuracy gives up on S. Which goal counts each "
        "class the same?",
        "Give the search all of `known`, and more generations.",
    ),
)
# What a student's older copy of the lesson sets.
RELEASED = {
    "one_point_crossover": _one_point_crossover,
    "weighted_vote": _weighted_vote,
    "on_front": _on_front,
    "challenge": CHALLENGE,
}


def _breed(answer: Answer) -> None:
    population = np.array([[0, 0, 0, 0], [1, 1, 1, 1], [0, 1, 0, 1], [1, 0, 1, 0]])
    scores, rivals = np.array([1, 4, 2, 3]), np.array([[0, 1], [3, 2]])
    mistakes = {
        "The fitter of two rivals becomes the parent.": [0, 0, 0, 1],
        "The mother gives the genes before the cut, and the father the others.": [1, 0, 1, 1],
    }
    expect(
        answer(population, scores, rivals, 2, np.zeros(4, bool)),
        [1, 1, 1, 0],
        "no mutation",
        mistakes,
    )
    flips = np.array([True, False, False, True])
    expect(answer(population, scores, rivals, 2, flips), [0, 1, 1, 1], "two mutations")


def _search(answer: Answer) -> dict[str, float]:
    known = subsample(training_patients(), 1000)
    x = StandardScaler().fit_transform(np.abs(minus_median_beat(known))[:, ::7])
    # Unrelated columns of equal size, so that few random weights suit.
    x = PCA(whiten=True, svd_solver="full").fit_transform(x)
    is_v, calls = known.labels == "V", count(1)

    def score(genes: Any) -> float:
        (genes,) = arrays_of([genes], genes=(x.shape[1],))
        return float(100 * np.mean((x @ (genes - 0.5) > 0) == is_v))

    def fitness(genes: Any) -> float:
        require(next(calls) <= BUDGET, f"The search may call `fitness` only {BUDGET:,} times.")
        return score(genes)

    return {"fitness": score(answer(fitness, x.shape[1]))}


BUDGET = 2000
SEARCH = PartChallenge(
    {"fitness": 82},
    (
        "Random search learns nothing from its tries. Keep a population, and breed the fit ones.",
        "Try a population of about 40, and mutate about one gene of each child.",
    ),
    _search,
    "the training beats of the search",
)


CHECKS = {
    "one_point_crossover": _one_point_crossover,
    "breed": _breed,
    "on_front": _on_front,
    "search": SEARCH,
}

"""Checks for lesson 10."""

import numpy as np

from ecgkit.lessons.challenges import Challenge
from ecgkit.lessons.checking import Answer, expect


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
CHECKS = {
    "one_point_crossover": _one_point_crossover,
    "weighted_vote": _weighted_vote,
    "on_front": _on_front,
    "challenge": CHALLENGE,
}

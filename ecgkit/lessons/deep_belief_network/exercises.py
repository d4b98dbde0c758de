"""Checks for lesson 08."""

import numpy as np

from ecgkit.lessons.challenges import Challenge
from ecgkit.lessons.checking import Answer, expect


def _energy(answer: Answer) -> None:
    weights = np.array([[1.0, -2], [4, 8], [0.5, 3]])
    b, c = np.array([0.25, 1, 2]), np.array([-1, 0.5])
    v, h = np.array([1.0, 0, 1]), np.array([0.0, 1])
    mistakes = {
        "Mind the sign: agreement lowers the energy.": 3.75,
        "Include both biases.": -1,
    }
    expect(answer(v, h, weights, b, c), -3.75, "v = 1, 0, 1 and h = 0, 1", mistakes)
    expect(answer(np.ones(3), np.ones(2), weights, b, c), -17.25, "all units on")


def _chain_labels(answer: Answer) -> None:
    claims = np.array([[1, 0, 1, 0], [0, 1, 1, 1], [0, 0, 0, 1], [0, 0, 0, 0]], dtype=bool)
    mistakes = {
        "A beat that no stage claims is Q.": list("NSFN"),
        "The first yes decides, not the last.": list("VFFQ"),
    }
    expect(answer(claims), list("NSFQ"), "four beats", mistakes)
    expect(answer(np.array([[False, False, True, False]])), ["V"], "one beat")


CHALLENGE = Challenge(
    {"V F1": 65},
    (
        "The first stage takes the V beats for S, and no later stage can get them back. It "
        "expects too many S beats: train on all of `known`.",
        "With all the beats, a few epochs are enough. Try N as the first stage, as in the paper.",
    ),
)
CHECKS = {"energy": _energy, "chain_labels": _chain_labels, "challenge": CHALLENGE}

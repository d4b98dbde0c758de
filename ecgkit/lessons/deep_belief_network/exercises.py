"""Checks for lesson 08."""

import numpy as np
from scipy.special import expit
from sklearn.preprocessing import StandardScaler

from ecgkit.lessons.challenges import Challenge, PartChallenge, arrays_of, both_sides, explained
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
# What a student's older copy of the lesson sets.
RELEASED = {"energy": _energy, "chain_labels": _chain_labels, "challenge": CHALLENGE}


def _cd_step(answer: Answer) -> None:
    # The hidden unit has the probability 3/4 for v = 1, 0, and 1/4 for v = 0, 1.
    weights, v = np.log([[3.0], [1 / 3]]), np.array([[1.0, 0], [1, 0]])
    # It is on in the first row alone. The reconstructions are 0, 1 and 1, 1.
    for_h, for_v = np.array([[0.5], [0.9]]), np.array([[0.8, 0.1], [0.4, 0.3]])
    mistakes = {
        "That is the positive phase alone. Subtract the negative phase.": [[0.75], [0]],
        "Average over the beats; do not sum.": [[1], [-0.75]],
    }
    expect(answer(v, weights, for_h, for_v), [[0.5], [-0.375]], "two beats", mistakes)


def _filling_in(answer: Answer) -> dict[str, float]:
    known, new = (side.x[:, ::5] for side in both_sides(3))
    known, new = map(StandardScaler().fit(known).transform, (known, new))
    weights, b, c = arrays_of(answer(known), W=(56, -1), b=(56,), c=(-1,))
    is_hidden = np.random.default_rng(0).random(new.shape) < 0.5
    v = np.where(is_hidden, 0, new)
    for _ in range(20):
        v = np.where(is_hidden, expit(v @ weights + c) @ weights.T + b, new)
    return {"variance recovered": explained(new[is_hidden], v[is_hidden], 0)}


TRAIN_RBM = PartChallenge(
    {"variance recovered": 25},
    (
        "With the positive phase alone, the weights only grow. Add the negative phase: go down, "
        "go up again, and subtract.",
        "Train for more epochs, or with more hidden units.",
    ),
    _filling_in,
)


CHECKS = {
    "energy": _energy,
    "cd_step": _cd_step,
    "chain_labels": _chain_labels,
    "train_rbm": TRAIN_RBM,
}

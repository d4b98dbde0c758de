"""Checks for lesson 14."""

import numpy as np

from ecgkit.lessons.challenges import Challenge
from ecgkit.lessons.checking import Answer, expect


def _undo_haar(answer: Answer) -> None:
    low, high = np.array([6.0, 8]) / np.sqrt(2), np.array([2.0, -6]) / np.sqrt(2)
    mistakes = {
        "Interleave the first and the second samples of the pairs.": [4, 1, 2, 7],
        "The first of a pair is the sum, and the second the difference.": [2, 4, 7, 1],
        "Divide by √2, as the step did.": np.sqrt(2) * np.array([4, 2, 1, 7]),
    }
    expect(answer(low, high), [4, 2, 1, 7], "the bands of 4, 2, 1, 7", mistakes)
    expect(answer(np.full(3, np.sqrt(2)), np.zeros(3)), np.ones(6), "the bands of six ones")


def _deepest_level(answer: Answer) -> None:
    mistakes = {"Round down: a part of a level does not fit.": 9}
    expect(answer(252, 1, 3), 8, "252 samples, Q 1 and redundancy 3", mistakes)
    expect(answer(252, 4, 3), 17, "252 samples, Q 4 and redundancy 3")
    expect(answer(720, 2, 2), 10, "720 samples, Q 2 and redundancy 2")


def _product_rule(answer: Answer) -> None:
    probabilities = np.array([[0.8, 0.2], [0.8, 0.2], [0.01, 0.99]])
    product = np.array([0.0064, 0.0396])
    mistakes = {
        "Multiply the opinions; do not average them.": probabilities.mean(axis=0),
        "Scale the products so that they add up to 1.": product,
    }
    expect(answer(probabilities), product / 0.046, "two mild votes against a sure one", mistakes)
    unsure = np.array([[0.5, 0.3, 0.2], [1 / 3, 1 / 3, 1 / 3]])
    expect(answer(unsure), unsure[0], "one opinion and one member without any")


CHALLENGE = Challenge(
    {"V F1": 65},
    (
        "The finest band is mostly noise, and its 140 columns drown the two intervals. Keep the "
        "lowest band, and divide the intervals by `beats.rr[:, 2:3]`.",
        "An SVM has one distance for all columns. Drop the scaler, and multiply the logarithms of "
        "those ratios by about 20. Then train on `known[::2]`.",
    ),
)
CHECKS = {
    "undo_haar": _undo_haar,
    "deepest_level": _deepest_level,
    "product_rule": _product_rule,
    "challenge": CHALLENGE,
}

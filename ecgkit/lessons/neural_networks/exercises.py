"""Checks for lesson 04b."""

import numpy as np

from ecgkit.lessons.challenges import Challenge
from ecgkit.lessons.checking import Answer, expect


def softmax(answer: Answer) -> None:
    z = np.log([[1, 1, 2], [6, 3, 1]])
    mistakes = {
        "Those add up to 1 over all beats. Sum with axis=1.": np.exp(z) / 14,
        "Those add up to 1 down each column. Sum with axis=1.": np.exp(z) / [7, 4, 3],
        "That is the sigmoid of each number alone, and they do not add up to 1.": (
            1 / (1 + np.exp(-z))
        ),
    }
    expect(answer(z), [[0.25, 0.25, 0.5], [0.6, 0.3, 0.1]], "two beats", mistakes)


def count_weights(answer: Answer) -> None:
    mistakes = {
        "Each unit after the inputs also has a bias.": 24,
        "The inputs have no bias.": 35,
    }
    expect(answer([2, 8, 1]), 33, "the sizes [2, 8, 1]", mistakes)
    expect(answer([5, 4, 3, 2]), 47, "the sizes [5, 4, 3, 2]")


def epoch_to_keep(answer: Answer) -> None:
    losses = [0.9, 0.5, 0.6, 0.4, 0.45, 0.5, 0.3]
    mistakes = {
        "Training would have stopped before it reached that epoch.": 6,
        "That is where training stops. Return the best epoch before it.": 5,
        "One bad epoch is within the patience. Wait for `patience` of them in a row.": 1,
    }
    expect(answer(losses, 2), 3, "a patience of 2", mistakes)
    expect(answer(losses, 1), 1, "a patience of 1")
    expect(answer(losses, 3), 6, "a patience of 3")


CHALLENGE = Challenge(
    {"V F1": 62},
    (
        "The network learns 60 beats by heart. Train on all of `known`, for about 5 epochs.",
        "Try a learning rate near 0.01, and about 32 hidden units.",
    ),
)
CHECKS = {
    "softmax": softmax,
    "count_weights": count_weights,
    "epoch_to_keep": epoch_to_keep,
    "challenge": CHALLENGE,
}

"""Checks for lesson 04b."""

import numpy as np

from ecgkit.beats import Beats
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.evaluation import confusion
from ecgkit.lessons.challenges import (
    Challenge,
    PartChallenge,
    arrays_of,
    both_sides,
    minus_median_beat,
    scores_of,
)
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
# What a student's older copy of the lesson sets.
RELEASED = {
    "softmax": softmax,
    "count_weights": count_weights,
    "epoch_to_keep": epoch_to_keep,
    "challenge": CHALLENGE,
}


def _logistic_step(answer: Answer) -> None:
    x, y = np.array([[1.0, 2], [3, -1]]), np.array([1.0, 0])
    w, b = arrays_of(answer(np.zeros(2), 0.0, x, y, 2.0), w=(2,), b=())
    mistakes = {
        "That step climbs the loss. Subtract the gradient.": [1, -1.5, 0],
        "Average the gradient over the beats; do not sum it.": [-2, 3, 0],
    }
    expect([*w, b], [-1, 1.5, 0], "weights of zero", mistakes)
    w, b = arrays_of(answer(np.zeros(2), np.log(3), x, y, 1.0), w=(2,), b=())
    expect([*w, b], [-1, 0.625, np.log(3) - 0.25], "a bias that gives p = 0.75")


def _hidden_layer(answer: Answer) -> dict[str, float]:
    def areas(beats: Beats) -> np.ndarray:
        x = minus_median_beat(beats)
        x[::2] *= -1
        return 4 * np.column_stack([x[:, 85:125].mean(axis=1), x[:, 150:230].mean(axis=1)])

    known, new = both_sides(3)
    returned = answer(areas(known), 1.0 * (known.labels == "V"))
    first, bias, second, last = arrays_of(returned, W1=(2, -1), b1=(-1,), W2=(-1,), b2=())
    is_v = np.tanh(areas(new) @ first + bias) @ second + last > 0
    return scores_of(confusion(new.labels, np.where(is_v, "V", "N"), INTER_CLASSES))


TRAIN_NETWORK = PartChallenge(
    {"V F1": 45},
    (
        "The hidden layer still has its tiny random weights, so the boundary is straight. "
        "Backpropagate the error, and update W1 and b1 too.",
        "Train for more steps, or with a higher learning rate.",
    ),
    _hidden_layer,
)


CHECKS = {
    "logistic_step": _logistic_step,
    "softmax": softmax,
    "epoch_to_keep": epoch_to_keep,
    "train_network": TRAIN_NETWORK,
}

"""Checks for lesson 05."""

import numpy as np

from ecgkit.lessons.challenges import Challenge, without_labels, without_timing
from ecgkit.lessons.checking import Answer, expect


def dead_units(answer: Answer) -> None:
    codes = np.array([[0.9, 0.5, 0.001, 0.0], [0.1, 0.5, 0.002, 0.0], [0.4, 0.5, 0.001, 0.3]])
    mistakes = {
        "A unit that is always half on says nothing either. Look at its spread, not its mean.": [2],
        "Those are flags. Turn them into unit numbers with np.flatnonzero.": [0, 1, 1, 0],
    }
    expect(answer(codes), [1, 2], "four units of which two never change", mistakes)


def rebuild_error(answer: Answer) -> None:
    beats, reconstructions = np.zeros((2, 4)), np.array([[2.0, -2, 2, -2], [0, 0, 0, 6]])
    mistakes = {
        "That is the mean squared error. Take its root, to get mV.": [4, 9],
        "That is the mean absolute error. Square first, and take the root last.": [2, 1.5],
        "That is one number for all beats. Average along axis 1.": np.sqrt(6.5),
    }
    expect(answer(beats, reconstructions), [2, 3], "two beats of four samples", mistakes)


CHALLENGE = Challenge(
    {"V F1": 65},
    (
        "The error is large for every beat of an unfamiliar person. Ask instead how far each "
        "beat's code lies from the median code in `new`.",
        "Learn the limit from `known`: about 7 beats in 100 are V, so take the 93rd percentile of "
        "the distances within its records.",
    ),
    train_as=lambda beats: without_labels(without_timing(beats)),
    new_as=without_timing,
)
CHECKS = {"dead_units": dead_units, "rebuild_error": rebuild_error, "challenge": CHALLENGE}

"""Checks for lesson 05."""

import numpy as np

from ecgkit.lessons.checking import Answer, expect


def dead_units(answer: Answer) -> None:
    codes = np.array([[0.9, 0.5, 0.001, 0.0], [0.1, 0.5, 0.002, 0.0], [0.4, 0.5, 0.001, 0.3]])
    mistakes = {
        "A unit that is always half on says nothing either. Look at its spread, not its mean.": [2],
        "Those are flags. Turn them into unit numbers with np.flatnonzero.": [0, 1, 1, 0],
    }
    expect(answer(codes), [1, 2], "four units of which two never change", mistakes)


def rebuild_error(answer: Answer) -> None:
    beats, rebuilt = np.zeros((2, 4)), np.array([[2.0, -2, 2, -2], [0, 0, 0, 6]])
    mistakes = {
        "That is the mean squared error. Take its root, to get mV.": [4, 9],
        "That is the mean absolute error. Square first, and take the root last.": [2, 1.5],
        "That is one number for all beats. Average along axis 1.": np.sqrt(6.5),
    }
    expect(answer(beats, rebuilt), [2, 3], "two beats of four samples", mistakes)


CHECKS = {"dead_units": dead_units, "rebuild_error": rebuild_error}

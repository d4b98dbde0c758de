"""Checks for lesson 00."""

import numpy as np

from ecgkit.lessons.challenges import Challenge
from ecgkit.lessons.checking import Answer, expect


def share_found(answer: Answer) -> None:
    true, predicted = np.array(list("NNNNVVVVSN")), np.array(list("NNNVVVVNNV"))
    mistakes = {
        "That is a fraction. Multiply it by 100.": 0.75,
        "That is the accuracy over all beats, or the share of V calls that were right. "
        "Divide by the number of beats that truly are V.": 60,
    }
    expect(answer(true, predicted, "V"), 75, "three of four V beats found", mistakes)
    expect(answer(true, predicted, "S"), 0, "one S beat that was missed")


def decide(answer: Answer) -> None:
    probabilities = np.array([[0.9, 0.05, 0.05], [0.7, 0.2, 0.1], [0.6, 0.1, 0.3]])
    mistakes = {
        "The weight changed nothing. Multiply only the S and V columns by it.": list("NNN"),
        "Those are column numbers. Use them to index the class letters.": [0, 1, 2],
    }
    expect(answer(probabilities, 5), list("NSV"), "three beats at weight 5", mistakes)
    expect(answer(probabilities, 3), list("NNV"), "three beats at weight 3")


CHALLENGE = Challenge(
    {"V Se": 70, "V +P": 50},
    (
        "Half a second is early for a slow heart, and normal for a fast one. Divide the wait "
        "before each beat by another of its `rr` columns.",
        "A V beat is often followed by a pause. Divide the wait before it by the wait after it, "
        "and move the limit.",
    ),
)
CHECKS = {"share_found": share_found, "decide": decide, "challenge": CHALLENGE}

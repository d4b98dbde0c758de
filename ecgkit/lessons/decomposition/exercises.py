"""Checks for lesson 09."""

import numpy as np

from ecgkit.lessons.challenges import Challenge
from ecgkit.lessons.checking import Answer, expect


def weighted_vote(answer: Answer) -> None:
    # Class 0 wins both its pairs narrowly; class 1 loses one narrowly and wins the other clearly.
    pairwise = np.array([[0, 0.51, 0.55], [0.49, 0, 0.99], [0.45, 0.01, 0]])
    mistakes = {
        "That is the majority vote. Add up the confidences, not the wins.": 0,
        "That class lost most. Sum each row, not each column.": 2,
    }
    expect(answer(pairwise), 1, "two narrow wins against one clear win", mistakes)
    expect(answer(pairwise[[1, 0, 2]][:, [1, 0, 2]]), 0, "the same duels in another order")


def synthetic_beats(answer: Answer) -> None:
    counts = {"N": 900, "S": 30, "V": 70}
    mistakes = {
        "N outnumbers the rest, so in its subproblem the rest grows. That counts too.": 1800,
        "That is SMOTE on the whole problem. Each class faces all the others together.": 1700,
    }
    expect(answer(counts), 800 + 940 + 860, f"{counts}", mistakes)
    expect(answer({"N": 10, "V": 10}), 0, "two equal classes")


CHALLENGE = Challenge(
    {"S Se": 35, "N Se": 90},
    (
        "S has little say in the loss. Grow it with `SafeSMOTE` before you train.",
        "A higher ratio finds more S beats and loses more N beats. Look for the ratio that meets "
        "both goals.",
    ),
)
CHECKS = {
    "weighted_vote": weighted_vote,
    "synthetic_beats": synthetic_beats,
    "challenge": CHALLENGE,
}

"""Checks for lesson 18."""

import numpy as np

from ecgkit.lessons.challenges import Challenge
from ecgkit.lessons.checking import Answer, expect


def minus_usual(answer: Answer) -> None:
    x = np.array([[1.0, 2], [10, 20], [1, 2], [10, 20], [7, 2], [10, 50]])
    records = np.array(list("ababab"))
    wanted = [[0, 0], [0, 0], [0, 0], [0, 0], [6, 0], [0, 30]]
    means = np.where(records[:, None] == "a", x[::2].mean(axis=0), x[1::2].mean(axis=0))
    mistakes = {
        "That is one median for everybody. Take each record's own.": x - np.median(x, axis=0),
        "Odd beats pull a mean towards themselves. Take the median.": x - means,
    }
    expect(answer(x, records), wanted, "two records of three beats", mistakes)


def worst_patient(answer: Answer) -> None:
    true, predicted = np.array(list("NNNNNNVVSN")), np.array(list("NNNVVVNNNN"))
    records = np.array(["101"] * 6 + ["106"] * 2 + ["108"] * 2)
    mistakes = {
        "That record has the largest share of errors. Count them instead.": "106",
        "That is the number of errors. Return the record's name.": 3,
    }
    expect(answer(true, predicted, records), "101", "three records", mistakes)
    expect(answer(true[4:], np.array(list("NNNNSN")), records[4:]), "106", "two missed V beats")


CHALLENGE = Challenge(
    {"mean F1": 62},
    (
        "Describe each beat against its own recording: `minus_usual` is a start. Lesson 11 has "
        "more ideas.",
        "S holds the mean down. Compare the intervals with a longer stretch of the recording, and "
        "give S's probability more weight.",
    ),
)
# What a student's older copy of the lesson sets.
RELEASED = {"minus_usual": minus_usual, "worst_patient": worst_patient, "my_classifier": CHALLENGE}
MY_SYSTEM = Challenge(
    {"mean F1": 70},
    (
        CHALLENGE.tips[0],
        "S holds the mean down. Compare the intervals with a longer stretch of the recording, say "
        "how irregular the rhythm is, and give the training more S beats.",
    ),
)
CHECKS = {"minus_usual": minus_usual, "worst_patient": worst_patient, "my_system": MY_SYSTEM}

"""Checks for lesson 04."""

import numpy as np

from ecgkit.lessons.challenges import Challenge
from ecgkit.lessons.checking import Answer, expect


def _mean_sensitivity(answer: Answer) -> None:
    counts = np.array([[90, 6, 4], [6, 4, 0], [4, 5, 16]])
    mistakes = {
        "That is the mean +P. Divide by the sums of the rows.": 100 * (0.9 + 4 / 15 + 0.8) / 3,
        "That is the accuracy. Average the classes' own Se.": 100 * 110 / 135,
        "Give it in percent.": (0.9 + 0.4 + 0.64) / 3,
    }
    expect(answer(counts), (90 + 40 + 64) / 3, "Se of 90, 40 and 64", mistakes)
    absent = np.array([[8, 1, 1], [0, 0, 0], [2, 0, 2]])
    advice = "A class without beats has no Se. Leave it out of the mean."
    expect(answer(absent), 65, "a matrix with an empty row", {advice: 130 / 3})


def _plain_accuracy(answer: Answer) -> None:
    expect(answer(98.0, 5), 95, "98% over 5 classes", {"Each error counts twice.": 90})
    expect(answer(99.0, 17), 91.5, "99% over 17 classes")
    expect(answer(80.0, 2), 80, "80% over 2 classes")


def _shared_people(answer: Answer) -> None:
    mistakes: dict[str, list[str]] = {"Records 201 and 202 are one person.": []}
    expect(answer(["101", "201"], ["100", "202"]), ["202"], "201 against 202", mistakes)
    expect(answer(["202"], ["201", "203"]), ["201"], "202 against 201", mistakes)
    expect(answer(["101", "106", "106"], ["106", "202", "101", "106"]), ["101", "106"], "repeats")
    expect(answer(["101"], ["201", "202"]), [], "a clean split")


CHALLENGE = Challenge(
    {"mean F1": 56},
    (
        "Read the commonest mistake: a stranger's normal beats can look like V. Add the rhythm, "
        "as `shape_and_rhythm` does.",
        "Start from `shape_and_rhythm` above, and change its factor 2 to 4 or 8. Then weigh the "
        "votes for S.",
    ),
)
CHECKS = {
    "mean_sensitivity": _mean_sensitivity,
    "plain_accuracy": _plain_accuracy,
    "shared_people": _shared_people,
    "challenge": CHALLENGE,
}

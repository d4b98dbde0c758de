"""Checks for lesson 16."""

import numpy as np

from ecgkit.lessons.challenges import Challenge
from ecgkit.lessons.checking import Answer, expect


def _spectral_entropy(answer: Answer) -> None:
    mistakes = {
        "Count in bits: use np.log2.": np.log(4),
        "Divide the power by its sum first.": -8,
        "Mind the minus sign.": -2,
    }
    expect(answer(np.full(4, 2.0)), 2, "four equal bins", mistakes)
    with np.errstate(divide="ignore", invalid="ignore"):
        gaps = answer(np.array([0.0, 2, 1, 1]))
    empty = {"A bin without power adds nothing. Leave it out before the logarithm.": np.nan}
    expect(gaps, 1.5, "the powers 0, 2, 1, 1", empty)


def _half_life(answer: Answer) -> None:
    mistakes = {"The gate is the share that is kept, not the share that is lost.": 0.5}
    expect(answer(0.75), 2.40942, "a forget gate of 0.75", mistakes)
    expect(answer(0.5), 1, "a forget gate of 0.5")
    expect(answer(0.99), 68.9676, "a forget gate of 0.99")


def _sensitivity_without(answer: Answer) -> None:
    found, total = np.array([90, 1, 1]), np.array([100, 2, 8])
    mistakes = {
        "Pool the beats. Do not average the records' own scores.": 31.25,
        "Give a percentage.": 0.2,
        "Leave the record out of the total too.": 200 / 110,
    }
    expect(answer(found, total, 0), 20, "90 of 100, 1 of 2 and 1 of 8, without the first", mistakes)
    expect(answer(found, total, 2), 9100 / 102, "the same without the last")


CHALLENGE = Challenge(
    {"V F1": 72},
    (
        "Change what it sees, not its size. Take each record's median beat off its beats, and "
        "give every step the beat's timing as further channels.",
        "Use both ideas together. `np.dstack` joins channels, and `np.repeat` copies the timing "
        "to every step.",
    ),
)
CHECKS = {
    "spectral_entropy": _spectral_entropy,
    "half_life": _half_life,
    "sensitivity_without": _sensitivity_without,
    "challenge": CHALLENGE,
}

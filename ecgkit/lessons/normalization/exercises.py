"""Checks for lesson 03."""

import numpy as np
from scipy import stats

from ecgkit.lessons.challenges import Challenge, without_timing
from ecgkit.lessons.checking import Answer, expect

BEATS = np.array([[0.0, 1, 5, 2], [-1, -4, 3, 0], [2, 2, 9, 3]])


def _zscore_beats(answer: Answer) -> None:
    mistakes = {
        "That scales each column. Scale each row: axis=1.": stats.zscore(BEATS, axis=0),
        "That uses one mean for all beats. Give each its own.": stats.zscore(BEATS, axis=None),
    }
    expect(answer(BEATS), stats.zscore(BEATS, axis=1), "three short beats", mistakes)


def _standardize(answer: Answer) -> None:
    test = np.array([[1.0, 0, 20, -3], [4, 6, 11, 8]])
    both = stats.zscore(np.vstack([BEATS, test]))[len(BEATS) :]
    mistakes = {
        "That is a leak: the test beats set their own mean and deviation.": stats.zscore(test),
        "That is a leak: the test beats helped to set the mean and deviation.": both,
    }
    expect(answer(BEATS, test), stats.zmap(test, BEATS), "two test beats", mistakes)


def _relative_height(answer: Answer) -> None:
    heights = np.array([5, 7, 7, 28])
    beats = np.vstack([BEATS, 4 * BEATS[2]])
    mistakes = {"Divide by the median: one tall beat moves the mean.": heights / heights.mean()}
    expect(answer(beats), heights / 7, "beats of height 5, 7, 7 and 28", mistakes)
    expect(answer(3 * beats + 1), heights / 7, "the same beats, amplified and shifted")


CHALLENGE = Challenge(
    {"V Se": 65, "V +P": 70},
    (
        "Take each beat's own median off it. Then take off its record's median beat, so that "
        "every patient's normal beat becomes a flat line.",
        "Also divide by the height of the record's median beat. That removes the gain and keeps "
        "each beat's relative height.",
    ),
    train_as=without_timing,
    new_as=without_timing,
    filter="none",
)
CHECKS = {
    "zscore_beats": _zscore_beats,
    "standardize": _standardize,
    "relative_height": _relative_height,
    "challenge": CHALLENGE,
}

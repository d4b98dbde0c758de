"""Checks for lesson 02: prematurity, gaps to search again, and aligning peaks."""

import numpy as np

from ecgkit.lessons.challenges import Challenge
from ecgkit.lessons.checking import Answer, expect


def _prematurity(answer: Answer) -> None:
    for peaks, gaps, median in (
        ([100, 400, 700, 880, 1360, 1660], [300, 300, 180, 480, 300], 300),
        ([50, 250, 350, 950], [200, 100, 600], 200),
    ):
        intervals = np.array(gaps)
        mistakes = {
            "Divide by the median. One long pause pulls the mean up.": intervals / intervals.mean(),
            "That is upside down: an early beat should be below 1.": median / intervals,
            "Those are the intervals. Divide them by their median.": intervals,
        }
        expect(answer(np.array(peaks)), intervals / median, f"peaks at {peaks}", mistakes)


def _long_gaps(answer: Answer) -> None:
    peaks = np.cumsum([50, 300, 300, 600, 300, 480, 300, 1500, 300])
    mistakes = {
        "Give the sample at which each gap starts, not where it ends.": peaks[[3, 7]],
        "Give samples, not positions in `peaks`.": [2, 6],
        "Compare with the median. The gaps themselves pull the mean up.": peaks[[6]],
        "A gap of 1.6 times the median is not long enough.": peaks[[2, 4, 6]],
    }
    expect(answer(peaks), peaks[[2, 6]], f"peaks at {peaks.tolist()}", mistakes)
    expect(answer(np.array([0, 100, 200, 370, 470])), [200], "peaks at [0, 100, 200, 370, 470]")
    expect(answer(np.arange(0, 2000, 400)), [], "evenly spaced peaks")


def _snap_to_peak(answer: Answer) -> None:
    filtered = np.zeros(60)
    filtered[[1, 12, 20, 28, 31, 45, 58]] = 1, 1, 3, 0.5, -2, 1, 1
    mistakes = {
        "A QRS complex may point down. Use the absolute value.": [12, 28],
        "Those count from the start of each stretch. Add where the stretch starts.": [6, 5],
    }
    expect(answer(filtered, np.array([10, 30]), 4), [12, 31], "tips at 12 and 31", mistakes)
    mistakes = {"Include the sample at `peak + reach`.": [37]}
    expect(answer(filtered, np.array([41]), 4), [45], "a tip just within reach", mistakes)
    expect(answer(filtered, np.array([12]), 8), [20], "a taller tip at a reach of 8")
    expect(answer(filtered, np.array([2, 57]), 4), [1, 58], "peaks near the ends of the signal")


CHALLENGE = Challenge(
    {"V Se": 65, "V +P": 55},
    (
        "One person's normal shape looks like another's V. Give the forest timing instead: the "
        "logarithm of each interval over `beats.rr[:, 2]`.",
        "Use the intervals both before and after the beat. Then move the threshold on V's "
        "probability, as in lesson 00.",
    ),
)
CHECKS = {
    "prematurity": _prematurity,
    "long_gaps": _long_gaps,
    "snap_to_peak": _snap_to_peak,
    "challenge": CHALLENGE,
}

"""Checks for lesson 12."""

import numpy as np
import pandas as pd

from ecgkit.beats import Beats
from ecgkit.lessons.challenges import Challenge, PartChallenge
from ecgkit.lessons.checking import Answer, expect, require


def _relative_height(answer: Answer) -> None:
    x = np.array([[0, 1, -1], [1, 3, 1], [0, -6, 2], [0, 1, 0], [2, 0, 1]], dtype=float)
    blank, rr = np.full(len(x), ""), np.ones((len(x), 4))
    beats = Beats(x, blank, blank, blank, np.arange(len(x)), rr, 360.0, 1, "none", True)
    heights = np.array([2, 2, 8, 1, 2])
    mistakes = {
        "Divide by the median height. One large beat moves the mean.": heights / 3,
        "Now divide by the median of those heights.": heights,
        "A height runs from the lowest point to the highest.": x.max(axis=1) / 2,
    }
    expect(answer(beats), heights / 2, "beats 2, 2, 8, 1 and 2 mV high", mistakes)


def _clear_changes(answer: Answer) -> None:
    columns = {"F1": [-3, 20, 8], "F1 low": [-5, -2, 1], "F1 high": [-1, 45, 15]}
    table = pd.DataFrame(columns, index=["N", "S", "V"], dtype=float)
    mistakes = {
        "A clear loss is a clear change too.": ["V"],
        "Look at the interval: that of S holds zero.": ["N", "S", "V"],
    }
    expect(list(answer(table)), ["N", "V"], "a loss, a doubtful gain and a gain", mistakes)
    expect(list(answer(table * 0)), [], "two equal runs")


CHALLENGE = Challenge(
    {"V F1": 78},
    (
        "Look at the mistakes: oddness alone cannot tell an odd beat from a noisy one. Add the "
        "timing.",
        "Neighbours need features of like size. Try the logarithms of the intervals before and "
        "after, each over `beats.rr[:, 2]`.",
    ),
)
# What a student's older copy of the lesson sets.
RELEASED = {
    "relative_height": _relative_height,
    "clear_changes": _clear_changes,
    "challenge": CHALLENGE,
}


def _studies(answer: Answer) -> dict[str, float]:
    rng, said = np.random.default_rng(0), {}
    for gain in (0, 5):
        # Each run has the luck of its patients, of its seeds, and of each patient with that run.
        patients = 60 + 12 * rng.standard_normal((100, 1, 1, 22))
        seeds, own = rng.normal(0, 1.5, (100, 2, 5, 1)), rng.normal(0, 3, (100, 2, 1, 22))
        sizes = rng.choice([0.2, 1.2], (100, 1, 1, 1))  # In some studies one kind is the larger.
        studies = patients + sizes * seeds + (1.4 - sizes) * own
        verdicts = [answer(old, new + gain) for old, new in studies]
        require(all(one in (True, False) for one in verdicts), "Return True or False.")
        said[gain] = 100 * np.mean(verdicts)
    return {"true gains found": said[5], "false gains rejected": 100 - said[0]}


IS_BETTER = PartChallenge(
    {"true gains found": 75, "false gains rejected": 93},
    (
        "A difference can be luck. Build the paired interval of section 4. Is it above 0?",
        "Allow for both kinds of luck: resample the patients, and add the seeds' spread.",
    ),
    _studies,
    "200 made-up studies",
)


CHECKS = {
    "relative_height": _relative_height,
    "clear_changes": _clear_changes,
    "is_better": IS_BETTER,
}

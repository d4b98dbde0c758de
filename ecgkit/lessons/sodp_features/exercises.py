"""Checks for lesson 07."""

import numpy as np

from ecgkit.lessons.challenges import Challenge
from ecgkit.lessons.checking import Answer, expect


def _ctm(answer: Answer) -> None:
    beat = np.array([0.0, 0, 0, 3, 7, 7])  # The points are (0, 0), (0, 3), (3, 4) and (4, 0).
    mistakes = {
        "Use the distance from the origin: a circle, not a square.": 1,
        "Give a share from 0 to 1, not a count.": 3,
        "Compare the distance with the radius, not its square.": 0.25,
    }
    expect(answer(beat, 4.5), 0.75, "the beat 0, 0, 0, 3, 7, 7 and radius 4.5", mistakes)
    expect(answer(beat, 1), 0.25, "the same beat and radius 1")
    expect(answer(np.arange(9.0), 1.2), 0, "a ramp of slope 1 and radius 1.2")


def _ellipse_area(answer: Answer) -> None:
    x, y = np.array([2.0, -2, 0, 0]), np.array([0.0, 0, 1, -1])
    mistakes = {"SD1 and SD2 each bring a factor of √6.": np.pi}
    expect(answer(x, y), 6 * np.pi, "a cross with arms 2 and 1", mistakes)
    tilted = {"A tilted cloud needs the term in S_XY.": 15 * np.pi}
    expect(answer(x + y, x - y), 12 * np.pi, "a tilted cross", tilted)
    expect(answer(x + 1, y), 6 * np.pi * np.sqrt(1.5), "a cross off the origin")


CHALLENGE = Challenge(
    {"V F1": 60},
    (
        "An ellipse mostly tells whose heart it is. Divide SD1 and SD2 by their medians in the "
        "same record, and add the timing that the cloud forgets.",
        "Take logarithms, so that half and double count alike. Use the intervals both before and "
        "after the beat.",
    ),
)
CHECKS = {"ctm": _ctm, "ellipse_area": _ellipse_area, "challenge": CHALLENGE}

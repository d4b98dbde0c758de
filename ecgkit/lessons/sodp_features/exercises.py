"""Checks for lesson 07."""

from dataclasses import replace

import numpy as np
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from ecgkit.beats import Beats
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.evaluation import confusion
from ecgkit.features import sodp
from ecgkit.lessons.challenges import (
    Challenge,
    PartChallenge,
    arrays_of,
    both_sides,
    minus_median_beat,
    scores_of,
)
from ecgkit.lessons.checking import Answer, expect, require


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
# What a student's older copy of the lesson sets.
RELEASED = {"ctm": _ctm, "ellipse_area": _ellipse_area, "challenge": CHALLENGE}


def _half_axes(answer: Answer) -> None:
    # The points are (1, 1), (1, -1), (-1, -1) and (-1, 1).
    square = np.array([0.0, 1, 2, 1, 0, 1])
    mistakes = {"Those are the eigenvalues. A half-axis is the root of 6 times one.": [1, 1]}
    expect(answer(square), np.sqrt([6, 6]), "the beat 0, 1, 2, 1, 0, 1", mistakes)
    beat = np.array([0.0, 2, 3, 5])  # The points are (2, 1) and (1, 2).
    tilted = {
        "Return the long half-axis first.": np.sqrt([3, 27]),
        "Those are the spreads along X and Y. The ellipse is tilted.": np.sqrt([15, 15]),
    }
    expect(answer(beat), np.sqrt([27, 3]), "the beat 0, 2, 3, 5", tilted)


def _forward_selection(answer: Answer) -> None:
    knows = [{1, 2, 3, 4}, {1, 2, 3}, {5, 6}, {7}]  # Column 1 only repeats column 0.

    def error(columns: list[int]) -> int:
        return 7 - len(set().union(*(knows[column] for column in columns)))

    mistakes = {"Score each candidate together with the columns that are chosen so far.": [0, 1, 2]}
    expect(answer(error, 4, 3), [0, 2, 3], "four columns of which two overlap", mistakes)


def _turned_clouds(answer: Answer) -> dict[str, float]:
    def table(beats: Beats) -> np.ndarray:
        x, y = sodp(beats.x[:, ::3].astype(float))
        rng = np.random.default_rng(0)
        points = rng.permuted((x + 1j * y) * np.exp(2j * np.pi * rng.random((len(x), 1))), axis=1)
        (sizes,) = arrays_of([answer(points.real, points.imag)], result=(len(x), 2))
        require(np.all(sizes >= 0), "The two numbers are sizes, so none may be negative or NaN.")
        return minus_median_beat(replace(beats, x=np.log(sizes + 1e-9)))

    known, new = both_sides(3)
    model = make_pipeline(StandardScaler(), KNeighborsClassifier(25))
    is_v = model.fit(table(known), known.labels == "V").predict(table(new))
    return scores_of(confusion(new.labels, np.where(is_v, "V", "N"), INTER_CLASSES))


DESCRIBE_CLOUDS = PartChallenge(
    {"V F1": 50},
    (
        "The spreads along X and Y change when a cloud turns. Those along the cloud's own two "
        "directions do not. Find them from its second-moment matrix.",
        "Use both half-axes. The short one says most about a V beat.",
    ),
    _turned_clouds,
)


CHECKS = {
    "half_axes": _half_axes,
    "ctm": _ctm,
    "forward_selection": _forward_selection,
    "describe_clouds": DESCRIBE_CLOUDS,
}

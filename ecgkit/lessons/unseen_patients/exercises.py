"""Checks for lesson 11."""

from dataclasses import replace

import numpy as np

from ecgkit.beats import Beats
from ecgkit.lessons.challenges import Challenge
from ecgkit.lessons.checking import Answer, expect


def pause_ratio(answer: Answer) -> None:
    rr = np.array([0.8, 0.8, 0.5, 1.1, 0.8, 0.5, 0.9, 0.8])
    mistakes = {
        "That pairs the beat's interval with the one before it. Use the one after.": 1.3 / 1.6,
        "Two intervals should be compared with two usual intervals.": 2.0,
    }
    expect(answer(rr, 2), 1.0, "an early beat with a full pause", mistakes)
    expect(answer(rr, 5), 1.4 / 1.6, "an early beat with a short pause")


def sensitivity_of(answer: Answer) -> None:
    found, present = np.array([9, 0, 50]), np.array([10, 10, 100])
    mistakes = {
        "A record that is drawn twice counts twice.": 100 * 59 / 110,
        "That averages the records' percentages. Add up their beats first.": (90 + 90 + 50) / 3,
    }
    expect(
        answer(found, present, np.array([0, 0, 2])), 100 * 68 / 120, "the draw 0, 0, 2", mistakes
    )


CHALLENGE = Challenge(
    {"V F1": 78, "S F1": 15},
    (
        "Use idea 1. Give the forest each beat's timing, and its likeness to the recording's "
        "median beat, in place of the samples.",
        "Measure likeness and distance for the P wave, the QRS complex and the T wave apart. Add "
        "the interval after the beat.",
    ),
)
# What a student's older copy of the lesson sets.
RELEASED = {"pause_ratio": pause_ratio, "sensitivity_of": sensitivity_of, "challenge": CHALLENGE}


def _bootstrap_interval(answer: Answer) -> None:
    found, present = np.array([9, 0, 50]), np.array([10, 10, 100])
    draws = np.array([[0, 0, 2]] * 50 + [[1, 2, 2]] * 50)
    mistakes = {
        "A record that is drawn twice counts twice.": [5000 / 110, 5900 / 110],
        "That averages the records' percentages. Add up their beats first.": [100 / 3, 230 / 3],
    }
    expect(answer(found, present, draws), [10000 / 210, 6800 / 120], "two kinds of draw", mistakes)
    draws = np.array([[1, 1, 1], [0, 0, 0]] + [[2, 2, 2]] * 98)
    ends = {"Keep the middle 95% of the scores, and not all of them.": [0, 90]}
    expect(answer(found, present, draws), [50, 50], "two extreme draws in 100", ends)


def _electrodes_moved(beats: Beats) -> Beats:
    gain = np.array([1, -0.6, 0.5, -1.5])[4 * np.arange(len(beats)) // len(beats)]
    return replace(beats, x=beats.x * gain[:, None].astype(beats.x.dtype))


MOVED_ELECTRODES = Challenge(
    {"V F1": 78},
    (
        "One median beat no longer suits the whole recording. Compare each beat with the median "
        "of the beats near it.",
        "Take the median of about 150 beats. Divide each distance by the size of that median.",
    ),
    new_as=_electrodes_moved,
)


CHECKS = {
    "pause_ratio": pause_ratio,
    "bootstrap_interval": _bootstrap_interval,
    "moved_electrodes": MOVED_ELECTRODES,
}

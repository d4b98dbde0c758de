"""Checks for lesson 13."""

from dataclasses import replace

import numpy as np

from ecgkit.beats import Beats
from ecgkit.lessons.challenges import Challenge
from ecgkit.lessons.checking import Answer, expect


def _sampling_rate(answer: Answer) -> None:
    steady = np.arange(0.0, 41, 4)
    mistakes = {"The stamps are in ms, and a rate is per second.": 0.25}
    mistakes["Count the steps, not the stamps."] = 275
    expect(answer(steady), 250, "a stamp every 4 ms", mistakes)
    rounded = np.array([0.0, 3, 5, 8, 10, 13, 16, 18, 21])
    mistakes = {"The median step is rounded too. Take the mean of the steps.": 1000 / 3}
    expect(answer(rounded), 8000 / 21, "rounded stamps", mistakes)
    mistakes = {"Leave out the step across the gap.": 21_000 / 1040}
    expect(answer(np.r_[steady, steady + 1000]), 250, "stamps with a gap", mistakes)


def _rmssd(answer: Answer) -> None:
    times = np.cumsum([0, 0.8, 0.83, 0.79, 0.5, 1.1, 0.9, 0.9])
    steady = {"Give the result in ms.": np.sqrt(0.00125)}
    expect(answer(times[:4], np.array(list("NNNN"))), np.sqrt(1250), "four N beats", steady)
    mistakes = {
        "Leave out the intervals that touch a beat that is not N.": _rmssd_of_all(times),
        "Deleting the V beat joins its two intervals into one long one.": _rmssd_of_all(
            np.delete(times, 4)
        ),
        "Compare only intervals that follow each other directly.": np.sqrt(14_600 / 4),
    }
    expect(answer(times, np.array(list("NNNNVNNN"))), np.sqrt(2500 / 3), "NNNNVNNN", mistakes)


def _rmssd_of_all(times: np.ndarray) -> float:
    return float(1000 * np.sqrt(np.mean(np.diff(times, 2) ** 2)))


def _from_another_device(beats: Beats) -> Beats:
    """In volts, raw counts or microvolts, with an offset, and perhaps upside down."""
    rng = np.random.default_rng(len(beats))
    gain = rng.choice([-1, 1]) * rng.choice([0.001, 200, 1000])
    return replace(beats, x=gain * beats.x + abs(gain) * rng.uniform(-5, 5))


CHALLENGE = Challenge(
    {"V F1": 60},
    (
        "Subtract the median of `x`. Then find the median beat's value that is furthest from "
        "zero, and divide by it, keeping its sign.",
        "Find that value at `np.abs(usual).argmax()`, so that an upside-down recording is turned "
        "over too.",
    ),
    new_as=_from_another_device,
)
CHECKS = {"sampling_rate": _sampling_rate, "rmssd": _rmssd, "challenge": CHALLENGE}

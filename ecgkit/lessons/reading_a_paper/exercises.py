"""Checks for lesson 19."""

from collections.abc import Collection
from itertools import count

import numpy as np

from ecgkit.lessons.challenges import PartChallenge
from ecgkit.lessons.checking import Answer, expect, require

PARTS, BUDGET = tuple("abcdef"), 70


def _step_gains(answer: Answer) -> None:
    scores = np.array([[90.0, 94], [91, 97], [95, 99]])
    mistakes = {
        "Compare each step with the one before it, and not with the first.": [[2, 1], [5, 0]],
        "Take the differences within each seed first, and then their spread.": [[2, 3], [3, 2]],
    }
    expect(answer(scores), [[2, 1], [3, 1]], "three steps and two seeds", mistakes)


def _pooled_without(answer: Answer) -> None:
    found, total = np.array([90, 1, 1]), np.array([100, 2, 8])
    mistakes = {"Pool the beats. Do not average the records' scores.": [31.25, 51.25, 70]}
    expect(answer(found, total), [20, 9100 / 108, 9100 / 102], "three records", mistakes)


def _study(answer: Answer, rng: np.random.Generator) -> tuple[set[str], set[str]]:
    """The parts that help one made-up system, and those that the answer names."""
    alone, *pair = rng.permutation(PARTS)[:3].tolist()
    calls, luck = count(1), rng.normal(0, 3, 1000)

    def score(parts: Collection[str], seed: int) -> float:
        require(next(calls) <= BUDGET, f"A study may call `score` only {BUDGET} times.")
        gain = 2 * (alone in parts) + 2 * set(pair).issubset(parts)
        return float(90 + gain + luck[seed % 1000] + rng.normal(0, 1))

    return {alone, *pair}, set(answer(score, list(PARTS)))


def _ablations(answer: Answer) -> dict[str, float]:
    rng = np.random.default_rng(0)
    studies = [_study(answer, rng) for _ in range(50)]
    return {
        "useful parts found": 100 * float(np.mean([len(a & b) / 3 for a, b in studies])),
        "useless parts rejected": 100 * float(np.mean([1 - len(b - a) / 3 for a, b in studies])),
    }


USEFUL_PARTS = PartChallenge(
    {"useful parts found": 90, "useless parts rejected": 90},
    (
        "A part may help only together with another. Start from the whole system, leave out one "
        "part at a time, and average over the same seeds.",
        "Use the whole budget, and put the limit halfway between no gain and a true gain.",
    ),
    _ablations,
    "50 made-up systems",
)
CHECKS = {
    "step_gains": _step_gains,
    "pooled_without": _pooled_without,
    "useful_parts": USEFUL_PARTS,
}

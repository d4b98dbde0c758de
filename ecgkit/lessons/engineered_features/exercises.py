"""Checks for lesson 14."""

import numpy as np
import pywt

from ecgkit.beats import remove_baseline
from ecgkit.data import load_record
from ecgkit.lessons.challenges import VALIDATION, Challenge, PartChallenge, arrays_of, explained
from ecgkit.lessons.checking import Answer, expect, guarded, require


def _undo_haar(answer: Answer) -> None:
    low, high = np.array([6.0, 8]) / np.sqrt(2), np.array([2.0, -6]) / np.sqrt(2)
    mistakes = {
        "Interleave the first and the second samples of the pairs.": [4, 1, 2, 7],
        "The first of a pair is the sum, and the second the difference.": [2, 4, 7, 1],
        "Divide by √2, as the step did.": np.sqrt(2) * np.array([4, 2, 1, 7]),
    }
    expect(answer(low, high), [4, 2, 1, 7], "the bands of 4, 2, 1, 7", mistakes)
    expect(answer(np.full(3, np.sqrt(2)), np.zeros(3)), np.ones(6), "the bands of six ones")


def _deepest_level(answer: Answer) -> None:
    mistakes = {"Round down: a part of a level does not fit.": 9}
    expect(answer(252, 1, 3), 8, "252 samples, Q 1 and redundancy 3", mistakes)
    expect(answer(252, 4, 3), 17, "252 samples, Q 4 and redundancy 3")
    expect(answer(720, 2, 2), 10, "720 samples, Q 2 and redundancy 2")


def _product_rule(answer: Answer) -> None:
    probabilities = np.array([[0.8, 0.2], [0.8, 0.2], [0.01, 0.99]])
    product = np.array([0.0064, 0.0396])
    mistakes = {
        "Multiply the opinions; do not average them.": probabilities.mean(axis=0),
        "Scale the products so that they add up to 1.": product,
    }
    expect(answer(probabilities), product / 0.046, "two mild votes against a sure one", mistakes)
    unsure = np.array([[0.5, 0.3, 0.2], [1 / 3, 1 / 3, 1 / 3]])
    expect(answer(unsure), unsure[0], "one opinion and one member without any")


CHALLENGE = Challenge(
    {"V F1": 65},
    (
        "The finest band is mostly noise, and its 140 columns drown the two intervals. Keep the "
        "lowest band, and divide the intervals by `beats.rr[:, 2:3]`.",
        "An SVM has one distance for all columns. Drop the scaler, and multiply the logarithms of "
        "those ratios by about 20. Then train on `known[::2]`.",
    ),
)
# What a student's older copy of the lesson sets.
RELEASED = {
    "undo_haar": _undo_haar,
    "deepest_level": _deepest_level,
    "product_rule": _product_rule,
    "challenge": CHALLENGE,
}


def _haar_transform(answer: Answer) -> None:
    x = np.array([4.0, 2, 1, 7, 0, 0, 3, 1])
    for levels in (1, 3):
        bands = pywt.wavedec(x, "haar", level=levels)
        mistakes = {
            "Start with the last low band, and end with the finest high band.": np.hstack(
                bands[::-1]
            )
        }
        expect(answer(x, levels), np.hstack(bands), f"{x.tolist()} and {levels} levels", mistakes)


def _compression(answer: Answer) -> dict[str, float]:
    signals = (load_record(name).signal[: 40 * 1024] for name in VALIDATION)
    strips = np.vstack([remove_baseline(signal, 360).reshape(-1, 1024) for signal in signals])
    pair = answer()
    is_pair = isinstance(pair, tuple) and len(pair) == 2 and all(map(callable, pair))
    require(is_pair, "Your function must return two functions: the transform and its inverse.")
    forward, inverse = map(guarded, pair)
    (table,) = arrays_of([forward(strips)], coefficients=(len(strips), -1))
    np.put_along_axis(table, np.argsort(np.abs(table), axis=1)[:, :-60], 0, axis=1)
    return {"energy kept": explained(strips, inverse(table), 0)}


MAKE_TRANSFORM = PartChallenge(
    {"energy kept": 98},
    (
        "A QRS complex is short, so it needs many cosine waves. A wavelet has a place in time.",
        "Use a smoother wavelet than Haar's, such as db4, and about six levels.",
    ),
    _compression,
)


CHECKS = {
    "haar_transform": _haar_transform,
    "undo_haar": _undo_haar,
    "product_rule": _product_rule,
    "make_transform": MAKE_TRANSFORM,
}

"""Checks for lesson 05."""

import numpy as np
from scipy.special import expit, rel_entr

from ecgkit.lessons.challenges import (
    Challenge,
    PartChallenge,
    arrays_of,
    both_sides,
    explained,
    without_labels,
    without_timing,
)
from ecgkit.lessons.checking import Answer, expect


def dead_units(answer: Answer) -> None:
    codes = np.array([[0.9, 0.5, 0.001, 0.0], [0.1, 0.5, 0.002, 0.0], [0.4, 0.5, 0.001, 0.3]])
    mistakes = {
        "A unit that is always half on says nothing either. Look at its spread, not its mean.": [2],
        "Those are flags. Turn them into unit numbers with np.flatnonzero.": [0, 1, 1, 0],
    }
    expect(answer(codes), [1, 2], "four units of which two never change", mistakes)


def rebuild_error(answer: Answer) -> None:
    beats, reconstructions = np.zeros((2, 4)), np.array([[2.0, -2, 2, -2], [0, 0, 0, 6]])
    mistakes = {
        "That is the mean squared error. Take its root, to get mV.": [4, 9],
        "That is the mean absolute error. Square first, and take the root last.": [2, 1.5],
        "That is one number for all beats. Average along axis 1.": np.sqrt(6.5),
    }
    expect(answer(beats, reconstructions), [2, 3], "two beats of four samples", mistakes)


CHALLENGE = Challenge(
    {"V F1": 65},
    (
        "The error is large for every beat of an unfamiliar person. Ask instead how far each "
        "beat's code lies from the median code in `new`.",
        "Learn the limit from `known`: about 7 beats in 100 are V, so take the 93rd percentile of "
        "the distances within its records.",
    ),
    train_as=lambda beats: without_labels(without_timing(beats)),
    new_as=without_timing,
)
# What a student's older copy of the lesson sets.
RELEASED = {"dead_units": dead_units, "rebuild_error": rebuild_error, "challenge": CHALLENGE}


def _kl_penalty(answer: Answer) -> None:
    codes = np.array([[0.1, 0.2, 0.9], [0.1, 0.8, 0.7]])
    each = rel_entr(0.1, [0.1, 0.5, 0.8]) + rel_entr(0.9, [0.9, 0.5, 0.2])
    by_beat = (rel_entr(0.1, codes) + rel_entr(0.9, 1 - codes)).mean(axis=0)
    mistakes = {
        "Add up the units' penalties; do not average them.": each.mean(),
        "Average each unit over the beats first. One beat may turn a unit on.": by_beat.sum(),
    }
    expect(answer(codes, 0.1), each.sum(), "mean activations of 0.1, 0.5 and 0.8", mistakes)


def _sparse_loss(answer: Answer) -> None:
    # Both units are at 0.5, so the reconstruction is 1, 2.
    x, decoder = np.array([[1.0, 0], [3, 2]]), np.array([[2.0, 1], [0, 3]])
    weights = np.zeros((2, 2)), np.zeros(2), decoder, np.zeros(2)
    summed = {"Average the squared error over both the beats and the samples.": 4}
    expect(answer(x, weights, 0.5, 0.0, 0.0), 2, "no penalty and no decay", summed)
    expect(answer(x, weights, 0.5, 1.0, 0.1), 3.4, "a weight decay of 0.1")
    penalty = 2 * (rel_entr(0.1, 0.5) + rel_entr(0.9, 0.5))
    expect(answer(x, weights, 0.1, 3.0, 0.0), 2 + 3 * penalty, "a sparsity weight of 3")


def _sparse_code(answer: Answer) -> dict[str, float]:
    known, new = (side.x[:, ::4] for side in both_sides(3))
    shapes = {"W1": (70, -1), "b1": (-1,), "W2": (-1, 70), "b2": (70,)}
    encoder, bias, decoder, offset = arrays_of(answer(known), **shapes)
    code = expit(new @ encoder + bias)
    is_on = code >= 0.05
    used = is_on[:, is_on.any(axis=0)]  # Or dead units would pass for sparse ones.
    return {
        "units off": 100 * (1 - used.sum() / max(used.size, 1)),
        "variance kept": explained(new, (code * is_on) @ decoder + offset, known.mean(axis=0)),
    }


TRAIN_SPARSE = PartChallenge(
    {"units off": 70, "variance kept": 65},
    (
        "Nothing asks these units to be off. Put the sparsity penalty after the encoder.",
        "A larger sparsity weight or weight decay turns more units off, and keeps less variance.",
    ),
    _sparse_code,
)


CHECKS = {"kl_penalty": _kl_penalty, "sparse_loss": _sparse_loss, "train_sparse": TRAIN_SPARSE}

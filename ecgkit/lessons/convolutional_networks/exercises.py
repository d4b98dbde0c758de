"""Checks for lesson 15."""

from dataclasses import replace

import numpy as np

from ecgkit.beats import Beats
from ecgkit.lessons.challenges import Challenge, without_timing
from ecgkit.lessons.checking import Answer, expect


def _slide(answer: Answer) -> None:
    signal, kernel = np.array([0.0, 1, 3, 2, 0, 4]), np.array([-1.0, 1])
    mistakes = {
        "A network does not flip its kernel, though np.convolve does.": [0, 0, 1, 2, 0],
        "Apply the ReLU: negative sums become 0.": [1, 2, -1, -2, 4],
    }
    expect(answer(signal, kernel, 1), [1, 2, 0, 0, 4], "the kernel -1, 1 and stride 1", mistakes)
    expect(answer(signal, np.array([1.0, 0, 2]), 2), [6, 3], "the kernel 1, 0, 2 and stride 2")


def _receptive_field(answer: Answer) -> None:
    expect(answer([(5, 2)]), 5, "one layer of size 5 and stride 2")
    mistakes = {"After a stride, neighbouring inputs lie further apart in the signal.": 9}
    expect(answer([(5, 2), (5, 2)]), 13, "two layers of size 5 and stride 2", mistakes)
    mistakes = {"The strides of all earlier layers multiply.": 16}
    expect(answer([(4, 4), (3, 2), (3, 2)]), 28, "the layers (4, 4), (3, 2), (3, 2)", mistakes)


def _recurrence_rate(answer: Answer) -> None:
    states = np.array([[0.0, 0], [3, 4], [0, 1], [4, 4]])
    mistakes = {"Leave out the diagonal: every state is near itself.": 0.5}
    expect(answer(states, 2), 1 / 3, "two pairs of neighbours and radius 2", mistakes)
    expect(answer(states, 4.5), 0.5, "the same states and radius 4.5")


def _as_differences(beats: Beats) -> Beats:
    x = beats.x.copy()
    for name in np.unique(beats.records):
        x[beats.records == name] -= np.median(x[beats.records == name], axis=0)
    return replace(without_timing(beats), x=x)


def _off_centre(beats: Beats) -> Beats:
    beats, width = _as_differences(beats), beats.x.shape[1]
    shifts = np.random.default_rng(0).integers(-30, 31, (len(beats), 1))
    columns = np.clip(np.arange(width) + shifts, 0, width - 1)
    return replace(beats, x=np.take_along_axis(beats.x, columns, axis=1))


CHALLENGE = Challenge(
    {"V F1": 55},
    (
        "A dense layer ties each weight to one place. Slide kernels as wide as a QRS complex with "
        "`layers.Conv1D`, then pool with `layers.GlobalMaxPooling1D`.",
        "Try wider kernels, more of them, or more epochs.",
    ),
    train_as=_as_differences,
    new_as=_off_centre,
)
CHECKS = {
    "slide": _slide,
    "receptive_field": _receptive_field,
    "recurrence_rate": _recurrence_rate,
    "challenge": CHALLENGE,
}

"""Checks for lesson 16."""

import numpy as np
from scipy.special import expit

from ecgkit.lessons.challenges import VALIDATION, Challenge, PartChallenge, arrays_of, scored_beats
from ecgkit.lessons.checking import Answer, expect


def _spectral_entropy(answer: Answer) -> None:
    mistakes = {
        "Count in bits: use np.log2.": np.log(4),
        "Divide the power by its sum first.": -8,
        "Mind the minus sign.": -2,
    }
    expect(answer(np.full(4, 2.0)), 2, "four equal bins", mistakes)
    with np.errstate(divide="ignore", invalid="ignore"):
        gaps = answer(np.array([0.0, 2, 1, 1]))
    empty = {"A bin without power adds nothing. Leave it out before the logarithm.": np.nan}
    expect(gaps, 1.5, "the powers 0, 2, 1, 1", empty)


def _half_life(answer: Answer) -> None:
    mistakes = {"The gate is the share that is kept, not the share that is lost.": 0.5}
    expect(answer(0.75), 2.40942, "a forget gate of 0.75", mistakes)
    expect(answer(0.5), 1, "a forget gate of 0.5")
    expect(answer(0.99), 68.9676, "a forget gate of 0.99")


def _sensitivity_without(answer: Answer) -> None:
    found, total = np.array([90, 1, 1]), np.array([100, 2, 8])
    mistakes = {
        "Pool the beats. Do not average the records' own scores.": 31.25,
        "Give a percentage.": 0.2,
        "Leave the record out of the total too.": 200 / 110,
    }
    expect(answer(found, total, 0), 20, "90 of 100, 1 of 2 and 1 of 8, without the first", mistakes)
    expect(answer(found, total, 2), 9100 / 102, "the same without the last")


CHALLENGE = Challenge(
    {"V F1": 72},
    (
        "Change what it sees, not its size. Take each record's median beat off its beats, and "
        "give every step the beat's timing as further channels.",
        "Use both ideas together. `np.dstack` joins channels, and `np.repeat` copies the timing "
        "to every step.",
    ),
)
# What a student's older copy of the lesson sets.
RELEASED = {
    "spectral_entropy": _spectral_entropy,
    "half_life": _half_life,
    "sensitivity_without": _sensitivity_without,
    "challenge": CHALLENGE,
}


def _rnn_states(answer: Answer) -> None:
    inputs, kernel, recurrent = np.array([[1.0], [0], [0]]), np.array([[1.0, 0]]), np.eye(2, k=1)
    first = np.tanh(1)
    mistakes = {"Each step must also read the state before it.": [[first, 0], [0, 0], [0, 0]]}
    wanted = [[first, 0], [0, np.tanh(first)], [0, 0]]
    expect(answer(inputs, kernel, recurrent, np.zeros(2)), wanted, "one pulse", mistakes)
    expect(answer(inputs[1:2], kernel, recurrent, np.ones(2)), [[first, first]], "a bias of 1")


def _forget_gate(answer: Answer) -> None:
    x, h, c = np.array([1.0]), np.array([1.0, -1]), np.array([8.0, 4])
    kernel, recurrent = np.log([[3, 1]]), np.log([[1, 1], [1, 3]])
    mistakes = {
        "The gate is the share that is kept, not the share that is lost.": [2, 3],
        "The gate also reads the last state.": [6, 2],
    }
    expect(
        answer(x, h, c, kernel, recurrent, np.zeros(2)), [6, 1], "gates of 3/4 and 1/4", mistakes
    )
    expect(answer(x, h, c, kernel, recurrent, np.full(2, 40.0)), c, "a large bias")


def _long_memory(answer: Answer) -> dict[str, float]:
    kernel, recurrent, bias = arrays_of(answer(), kernel=(2, 4), recurrent=(1, 4), bias=(4,))
    right: dict[str, list[bool]] = {"S": [], "V": []}
    for name in VALIDATION:
        h, c, last, since = np.zeros(1), np.zeros(1), "", 0
        for label in scored_beats([name]).labels:
            i, f, g, o = np.array([label == "S", label == "V"]) @ kernel + h @ recurrent + bias
            c = expit(f) * c + expit(i) * np.tanh(g)
            h = expit(o) * np.tanh(c)
            last, since = (last, since + 1) if label == "N" else (label, 0)
            if last and since >= 20:
                right[last].append(h[0] > 0.5 if last == "V" else h[0] < -0.5)
    return {
        f"{label} remembered": 100 * sum(own) / max(len(own), 1) for label, own in right.items()
    }


SET_GATES = PartChallenge(
    {"S remembered": 99, "V remembered": 99},
    (
        "At an N beat, the forget gate must be fully open and the input gate shut. An S or V beat "
        "must do the opposite. Large weights push a sigmoid to 0 or 1.",
        "A gate of 0.99 still loses half of the memory in 69 beats. Use larger weights.",
    ),
    _long_memory,
)


CHECKS = {
    "rnn_states": _rnn_states,
    "forget_gate": _forget_gate,
    "half_life": _half_life,
    "set_gates": SET_GATES,
}

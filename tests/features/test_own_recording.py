from dataclasses import replace

import numpy as np

from ecgkit.beats import load_beats
from ecgkit.features.own_recording import (
    against_own_recording,
    at_each_step,
    timing,
    with_steadiness,
)


def test_a_recording_is_its_own_yardstick_whatever_its_gain_rate_or_labels():
    beats = load_beats(["119", "100"], filter="baseline")
    other = replace(beats, x=beats.x.copy(), rr=beats.rr.copy(), labels=beats.labels[::-1])
    other.x[beats.records == "100"] *= -3
    other.rr[beats.records == "100"] *= 1.5
    for one in (beats, other):
        assert np.median(against_own_recording(one).x[one.records == "100"]) < 0.05
    described = [
        np.hstack([against_own_recording(one).x, timing(with_steadiness(one))])
        for one in (beats, other)
    ]
    np.testing.assert_allclose(*described, atol=1e-3)


def test_the_same_early_beat_counts_for_less_in_an_uneven_rhythm():
    beats = load_beats("100")[:201]
    surprise = []
    for spread in (0.01, 0.2):
        gaps = np.exp(np.random.default_rng(0).normal(0, spread, 202))
        gaps[100] = 0.7
        rr = np.column_stack([gaps[:-1], gaps[1:], np.ones((201, 2))])
        surprise.append(with_steadiness(replace(beats, rr=rr)).rr[100, 4])
    assert surprise[0] < 2 * surprise[1] < 0


def test_more_columns_join_every_step():
    joined = at_each_step(np.array([[1, 2, 3]]), 2, np.array([[9]]))
    assert joined.tolist() == [[1, 2, 9, 3, 0, 9]]

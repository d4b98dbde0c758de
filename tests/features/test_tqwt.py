import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ecgkit import EcgkitError
from ecgkit.features.tqwt import (
    TunableQWavelets,
    centre_frequencies,
    inverse_tqwt,
    most_levels,
    tqwt,
)


@settings(max_examples=60)
@given(st.integers(1, 200), st.floats(1, 8), st.floats(2, 5), st.floats(0, 1))
def test_it_keeps_the_energy_and_reconstructs_perfectly(half, q, redundancy, depth):
    x = np.random.default_rng(half).normal(size=(2, 2 * half))
    bands = tqwt(x, q, redundancy, round(depth * most_levels(2 * half, q, redundancy)))
    assert np.allclose(sum((band**2).sum(axis=1) for band in bands), (x**2).sum(axis=1))
    assert np.abs(inverse_tqwt(bands, 2 * half, q, redundancy) - x).max() < 1e-12


@pytest.mark.parametrize("cycles", [20, 130, 170, 210, 280])
def test_a_tone_divides_as_equations_7_to_9_say(cycles):
    alpha, beta, omega = 5 / 6, 1 / 2, 2 * np.pi * cycles / 600
    angle = np.clip((omega + (beta - 1) * np.pi) / (alpha + beta - 1), 0, np.pi)
    low_share = (1 + np.cos(angle)) ** 2 * (2 - np.cos(angle)) / 4
    high, low = tqwt(np.cos(omega * np.arange(600)), q=3, redundancy=3, levels=1)
    assert (len(high), len(low)) == (300, 500)
    assert [high @ high, low @ low] == pytest.approx([300 * (1 - low_share), 300 * low_share])


def test_a_tone_at_a_centre_frequency_is_strongest_in_that_band():
    for level, hertz in enumerate(centre_frequencies(4, 3, 10, fs=360)):
        bands = tqwt(np.sin(2 * np.pi * hertz * np.arange(3600) / 360), 4, 3, 10)
        assert np.argmax([band @ band for band in bands]) == level


def test_the_deepest_level_is_rounded_down():
    assert most_levels(252, 1, 3) == 8  # log(31.5) / log(1.5) is 8.51.


@pytest.mark.parametrize(
    ("arguments", "cure"),
    [
        ((np.ones(251),), "even number"),
        ((np.ones(252), 0.5), "Q from 1"),
        ((np.ones(252), 1, 1), "above 1"),
        ((np.ones(252), 1, 3, 9), "0 to 8"),
        ((np.ones(252), 3, 1.0001, 2), "Raise the redundancy"),
    ],
)
def test_impossible_settings_are_refused(arguments, cure):
    with pytest.raises(EcgkitError, match=cure):
        tqwt(*arguments)


def test_bands_of_another_q_are_refused():
    with pytest.raises(EcgkitError, match="do not fit"):
        inverse_tqwt(tqwt(np.ones(252), q=2), 252, q=1)


def test_the_features_are_the_deepest_two_bands_of_any_window():
    x = np.random.default_rng(0).normal(size=(3, 252))
    assert np.allclose(TunableQWavelets(2, 3, 4).fit_transform(x), np.hstack(tqwt(x, 2, 3, 4)[3:]))
    assert np.allclose(TunableQWavelets().fit_transform(x[:, :3]), x[:, [0, 1, 2, 2]])

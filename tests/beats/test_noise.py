from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ecgkit import EcgkitError
from ecgkit.beats import add_noise, draw_noise, noise, snr
from ecgkit.beats.pairs import load_pairs
from ecgkit.data import load_record


@given(st.integers(0, 999), st.floats(-30, 40))
def test_a_mix_has_the_snr_that_was_asked_for(seed, decibels):
    clean, white_noise = np.random.default_rng(seed).normal(size=(2, 5, 40))
    clean -= clean.mean(axis=1, keepdims=True)
    assert snr(clean, add_noise(clean + 3, 7 * white_noise + 2, decibels) - 3) == pytest.approx(
        decibels, abs=1e-6
    )


def test_pooled_snr_sums_energies_and_the_other_averages_decibels():
    clean, estimate = [[3, 4], [6, 8]], [[3.05, 4], [6, 18]]
    assert snr(clean, estimate) == pytest.approx(10 * np.log10(125 / 100.0025))
    assert snr(clean, estimate, pooled=False) == pytest.approx((40 + 0) / 2)
    assert snr(clean, clean) == np.inf


@given(st.integers(0, 600_000), st.integers(1, 50_000))
def test_noisy_samples_agrees_with_counting(start, length):
    minutes = np.arange(start, start + length) // (60 * 360)
    assert noise.noisy_samples(start, length) == np.sum((minutes >= 5) & ((minutes - 5) % 4 < 2))


@pytest.mark.parametrize("minutes", ["quiet", "noisy"])
def test_stretches_come_from_where_the_records_hold_no_noise_or_only_noise(minutes, monkeypatch):
    clean, stressed = (load_record(name, "nstdb") for name in ("119e24", "119e_6"))
    added = replace(clean, signal=stressed.signal - clean.signal)
    monkeypatch.setattr(noise, "load_record", lambda *_: added)
    varies = draw_noise("em", 5000, 252, minutes=minutes).std(axis=1) > 0.01
    assert varies.all() if minutes == "noisy" else not varies.any()


def test_mains_hum_is_60_hz():
    spectrum = np.abs(np.fft.rfft(draw_noise("mains", 4, 360)))
    assert spectrum.argmax(axis=1).tolist() == [60] * 4


@pytest.mark.parametrize(
    ("call", "cure"),
    [
        (lambda: draw_noise("pink", 1, 9), "mains"),
        (lambda: draw_noise("em", 0, 9), "at least one"),
        (lambda: draw_noise("em", 1, 9, minutes="all"), "quiet"),
        (lambda: add_noise([1, 2], [3, 3], 0), "flat"),
        (lambda: snr([1, 2], [1, 2, 3]), "same number"),
    ],
)
def test_bad_input_is_explained(call, cure):
    with pytest.raises(EcgkitError, match=cure):
        call()


def test_a_pair_differs_in_shape_only_where_it_is_marked_noisy():
    pairs = load_pairs()
    differs = np.abs(pairs.inputs - pairs.targets).max(axis=1) > 1e-4
    np.testing.assert_array_equal(differs, pairs.is_noisy)


@pytest.mark.real_data
def test_the_beats_are_those_of_the_paper():
    assert load_pairs().clean.counts() == {"A": 96, "R": 2165, "P": 10, "V": 460, "N": 1543}


def test_strength_is_the_noises_deviation_over_the_rows():
    clean, white_noise = np.random.default_rng(0).normal(size=(2, 5, 200))
    added = add_noise(clean, white_noise, strength=3) - clean
    assert added.std() == pytest.approx(3 * np.sqrt(clean.var(axis=1).mean()))
    with pytest.raises(EcgkitError, match="either"):
        add_noise(clean, white_noise, 6, strength=3)


def test_the_centred_snr_gives_a_flat_line_nothing():
    clean = 0.5 + np.array([[0.1, -0.1, 0.1, -0.1]])
    flat = np.full_like(clean, 0.5)
    assert snr(clean, flat) > 14
    assert snr(clean, flat, centred=True) == pytest.approx(0)
    assert snr(clean, 1.1 * clean + 3, centred=True) == pytest.approx(20)

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import chirp

from ecgkit import EcgkitError
from ecgkit.features.moments import TimeFrequencyMoments, moments

TIME = np.arange(1800) / 360


def sequence(signal, **options):
    return TimeFrequencyMoments(**options).fit_transform([signal]).reshape(-1, 2).T


def test_a_tone_has_its_frequency_and_the_entropy_of_hanns_three_bins():
    frequency, entropy = sequence(np.sin(2 * np.pi * 20 * TIME), width=90)
    shares = np.array([1, 4, 1]) / 6
    assert frequency == pytest.approx(20)
    assert entropy == pytest.approx(-shares @ np.log2(shares))


def test_a_chirp_is_followed_in_time():
    signal = chirp(TIME, 15, 5, 35)
    _, times, _ = TimeFrequencyMoments().spectrogram(signal)
    assert sequence(signal)[0] == pytest.approx(15 + 4 * times, abs=0.05)


def test_a_flat_spectrum_has_the_most_entropy_and_silence_none():
    frequency, entropy = moments(np.arange(8.0), np.array([[3.0] * 8, [0] * 8]))
    assert (frequency, entropy) == (pytest.approx([3.5, 0]), pytest.approx([3, 0]))


@settings(max_examples=20)
@given(st.integers(2, 300), st.floats(1e-3, 1e3))
def test_gain_changes_nothing_at_any_length(length, gain):
    signal = np.random.default_rng(length).normal(size=length)
    assert sequence(gain * signal) == pytest.approx(sequence(signal))


def test_frames_that_skip_samples_are_refused():
    with pytest.raises(EcgkitError, match="hop"):
        sequence(TIME, width=10, hop=11)

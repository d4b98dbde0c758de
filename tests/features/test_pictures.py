import numpy as np
import pytest
import pywt
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from ecgkit import EcgkitError
from ecgkit.features.mowpt import PacketBands, packet_bands, packet_responses
from ecgkit.features.pictures import averaging
from ecgkit.features.recurrence import RecurrencePlot, distances, embed
from ecgkit.features.scalogram import Scalogram, scalogram


def noise(*shape):
    return np.random.default_rng(0).normal(size=shape)


def mowpt(x, wavelet, level):
    gains = packet_responses(x.shape[-1], wavelet, level)
    return np.fft.irfft(np.fft.rfft(x)[..., None, :] * gains, x.shape[-1])


@settings(max_examples=25)
@given(st.integers(1, 90), st.sampled_from(["haar", "db6", "sym4", "coif2"]), st.integers(1, 5))
def test_packets_keep_the_energy_and_reconstruct_perfectly(length, wavelet, level):
    beats = noise(2, length)
    coefficients = mowpt(beats, wavelet, level)
    assert coefficients.shape == (2, 2**level, length)
    assert np.allclose((coefficients**2).sum(axis=(1, 2)), (beats**2).sum(axis=1))
    assert np.allclose(packet_bands(beats, wavelet, level).sum(axis=1), beats)


def test_haar_packets_are_sums_and_differences():
    x = noise(20)
    signs = np.array([[1, 1, 1, 1], [-1, -1, 1, 1], [1, -1, -1, 1], [-1, 1, -1, 1]])
    assert np.allclose(mowpt(x, "haar", 2), signs @ [np.roll(x, lag) for lag in range(4)] / 4)


def test_the_two_lowest_bands_are_those_of_the_stationary_transform():
    x = noise(64)
    assert np.allclose(packet_bands(x, "db4", 3)[:2], pywt.mra(x, "db4", 3, transform="swt")[:2])


@pytest.mark.parametrize("band", range(8))
def test_a_tone_lands_in_its_own_band(band):
    tone = np.sin(2 * np.pi * (band + 0.5) / 16 * np.arange(128))
    assert (mowpt(tone, "db6", 3) ** 2).sum(axis=1).argmax() == band


@pytest.mark.parametrize("a", [3, 8, 20])
def test_the_scalogram_of_a_gaussian_has_its_closed_form(a):
    b, s = np.arange(-150, 151), 10
    both = a**2 + s**2
    peak = 2 / np.sqrt(3) / np.pi**0.25 * np.sqrt(2 * np.pi) * s * a**2.5 / both**1.5
    # PyWavelets holds each sample for one step, which delays the result by half of one.
    u = (b - 0.5) ** 2 / both
    found = scalogram(np.exp(-(b**2) / (2 * s**2)), [a])[0]
    assert np.allclose(found, peak * (1 - u) * np.exp(-u / 2), atol=0.02 * peak)


def test_the_recurrence_plot_of_a_sine_is_the_chords_of_a_circle():
    states = embed(np.sin(2 * np.pi * np.arange(100) / 40), 2, delay=10)
    lags = np.subtract.outer(np.arange(90), np.arange(90))
    assert np.allclose(distances(states), 2 * np.abs(np.sin(np.pi * lags / 40)))


@settings(max_examples=20)
@given(st.integers(1, 4), st.integers(1, 7))
def test_recurrence_plots_agree_with_scipy_and_ignore_gain_and_offset(dimension, delay):
    x, span = noise(24 + (dimension - 1) * delay), (dimension - 1) * delay + 1
    states = np.array([x[t : t + span : delay] for t in range(24)])
    states = states.reshape(12, 2, dimension).mean(axis=1)
    expected = cdist(states, states)
    plots = RecurrencePlot(dimension, delay, size=12).fit_transform([x, 5 - 3 * x, 0 * x + 0.3])
    assert np.allclose(plots[:2], expected.ravel() / expected.max(), atol=1e-5)
    assert not plots[2].any()


def test_the_images_are_the_transforms_averaged_over_time():
    beats = noise(300, 48)
    images = Scalogram(2, 8, height=3, width=12).fit(beats).images(beats)
    expected = scalogram(beats, [2, 4, 8]).reshape(300, 3, 12, 4).mean(axis=-1)
    assert np.allclose(images[..., 0], expected, atol=0.01)
    images = PacketBands(bands=3, width=12).fit(beats).images(beats)
    bands = packet_bands(beats - beats.mean(axis=1, keepdims=True))[:, :3]
    expected = bands.reshape(300, 3, 12, 4).mean(axis=-1)
    assert np.allclose(images[:, 0], expected.swapaxes(1, 2), atol=1e-5)


def test_averaging_shares_a_sample_between_two_stretches():
    assert np.allclose([3, 6, 9] @ averaging(3, 2), [4, 8])
    assert np.allclose([3, 6] @ averaging(2, 4), [3, 3, 6, 6])


@pytest.mark.parametrize(
    ("picture", "cause"),
    [
        (PacketBands("bior2.2"), "orthogonal"),
        (PacketBands("mexh"), "orthogonal"),
        (PacketBands(level=0), "level"),
        (PacketBands(level=2), "only 4 bands"),
        (Scalogram(9, 3), "smallest <= largest"),
        (Scalogram(height=2.5), "height"),
        (RecurrencePlot(3, 15), "do not fit"),
        (RecurrencePlot(delay=0), "delay"),
    ],
)
def test_bad_settings_are_named(picture, cause):
    with pytest.raises(EcgkitError, match=cause):
        picture.fit(noise(2, 30))

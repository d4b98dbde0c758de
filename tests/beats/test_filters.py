import numpy as np
import pytest
import pywt
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.lib.stride_tricks import sliding_window_view

from ecgkit import EcgkitError
from ecgkit.beats import bandpass, remove_baseline, wavelet_denoise
from ecgkit.beats.filters import FILTERS, apply_filter

FS = 360
TIME = np.arange(40 * FS) / FS
MIDDLE = slice(10 * FS, 30 * FS)
SPIKES = np.exp(-0.5 * ((TIME % 1 - 0.5) / 0.012) ** 2)


def noise(length, seed=0):
    return np.random.default_rng(seed).normal(size=length)


@pytest.mark.parametrize(("fs", "sizes"), [(360, (73, 217)), (128, (25, 77))])
def test_the_baseline_is_two_running_medians(fs, sizes):
    signal = baseline = noise(1000)
    for size in sizes:
        padded = np.pad(baseline, size // 2, mode="symmetric")
        baseline = np.median(sliding_window_view(padded, size), axis=1)
    np.testing.assert_allclose(remove_baseline(signal, fs), signal - baseline)


def test_medians_remove_wander_and_keep_narrow_waves():
    cleaned = remove_baseline(SPIKES + 0.5 * np.sin(2 * np.pi * 0.1 * TIME) + 3, FS)
    np.testing.assert_allclose(cleaned[MIDDLE], SPIKES[MIDDLE], atol=0.04)


@pytest.mark.parametrize("hertz", [0.1, 0.5, 5, 40, 60])
def test_bandpass_has_the_squared_butterworth_gain_and_no_delay(hertz):
    at, low, high = np.tan(np.pi * np.array([hertz, 0.5, 40]) / FS)
    gain = 1 / (1 + ((at**2 - low * high) / (at * (high - low))) ** 4)
    sine = np.sin(2 * np.pi * hertz * TIME)
    np.testing.assert_allclose(bandpass(sine, FS)[MIDDLE], gain * sine[MIDDLE], atol=1e-6)


@pytest.mark.parametrize("band", [(0, 40), (40, 5), (1, 180), (np.nan, 40)])
def test_an_impossible_band_names_the_limit(band):
    with pytest.raises(EcgkitError, match="180 Hz"):
        bandpass(SPIKES, FS, *band)


def test_wavelet_denoising_is_soft_thresholding_at_the_universal_threshold():
    signal = SPIKES + 0.05 * noise(len(TIME))
    coarse, *details = pywt.wavedec(signal, "sym6", level=4)
    threshold = np.median(np.abs(details[-1])) / 0.6745 * np.sqrt(2 * np.log(len(signal)))
    shrunk = [pywt.threshold(detail, threshold, "soft") for detail in details]
    denoised = wavelet_denoise(signal)
    np.testing.assert_allclose(denoised, pywt.waverec([coarse, *shrunk], "sym6"), atol=1e-9)
    assert (denoised - SPIKES).std() < 0.7 * (signal - SPIKES).std()


@settings(max_examples=30)
@given(length=st.integers(1, 700), seed=st.integers(0, 99))
def test_wavelets_without_a_threshold_rebuild_the_signal(length, seed):
    signal = noise(length, seed)
    np.testing.assert_allclose(wavelet_denoise(signal, strength=0), signal, atol=1e-8)


@pytest.mark.parametrize("step", [wavelet_denoise, lambda x: bandpass(x, FS)])
def test_rows_are_filtered_apart(step):
    rows = noise((3, 500)) * [[1], [10], [100]]
    np.testing.assert_allclose(step(rows), [step(row) for row in rows])


@pytest.mark.parametrize("name", FILTERS)
class TestEveryFilter:
    def test_leaves_peaks_in_place(self, name):
        seconds = apply_filter(SPIKES, FS, name).reshape(-1, FS)
        assert set(seconds.argmax(axis=1)) == {FS // 2}

    def test_keeps_a_flat_line_flat(self, name):
        assert np.ptp(apply_filter(np.full(999, 2.0), FS, name)) < 1e-8

    @settings(max_examples=15)
    @given(length=st.integers(2, 900), gain=st.floats(0.01, 1000))
    def test_ignores_the_unit_and_spares_its_input(self, name, length, gain):
        signal = noise(length)
        filtered = apply_filter(signal, FS, name)
        assert filtered.shape == signal.shape
        np.testing.assert_array_equal(signal, noise(length))
        np.testing.assert_allclose(
            apply_filter(gain * signal, FS, name) / gain, filtered, atol=1e-7
        )


def test_an_unknown_filter_lists_the_known_ones():
    with pytest.raises(EcgkitError, match="bandpass"):
        apply_filter(SPIKES, FS, "notch")

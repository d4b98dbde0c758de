import numpy as np
import pytest
import pywt
from hypothesis import given, settings
from hypothesis import strategies as st

from ecgkit import EcgkitError
from ecgkit.features.subbands import Subbands, octave_bands, wavelet_packets


@settings(max_examples=20)
@given(st.sampled_from(["haar", "db6", "sym4"]), st.integers(1, 8))
def test_octaves_reconstruct_perfectly(wavelet, levels):
    x = np.random.default_rng(levels).normal(size=(2, 720))
    assert np.allclose(pywt.waverec(octave_bands(x, wavelet, levels), wavelet, "periodization"), x)


@pytest.mark.parametrize("wavelet", ["haar", "db6"])
def test_packets_are_an_orthogonal_matrix_so_its_transpose_reconstructs(wavelet):
    matrix = np.hstack(wavelet_packets(np.eye(64), wavelet, 4))
    assert np.allclose(matrix @ matrix.T, np.eye(64))


def test_each_packet_holds_its_own_frequencies():
    tones = np.sin(2 * np.pi * (np.arange(16)[:, None] + 0.5) * 11.25 * np.arange(1024) / 360)
    energies = np.array([(band**2).sum(axis=1) for band in wavelet_packets(tones, "db6", 4)])
    assert energies.argmax(axis=0).tolist() == list(range(16))


def test_the_lowest_haar_band_is_the_sum_of_each_block():
    x = np.random.default_rng(0).normal(size=(3, 64))
    features = Subbands("haar", 3, highest=22.5).fit_transform(x)
    assert np.allclose(features, x.reshape(3, 8, 8).sum(axis=2) / np.sqrt(8))


@pytest.mark.parametrize("packets", [False, True])
def test_a_quarter_of_the_coefficients_lie_below_45_hz(packets):
    assert Subbands(packets=packets).fit_transform(np.ones((2, 256))).shape == (2, 64)


@pytest.mark.parametrize("settings", [{"wavelet": "mexh"}, {"levels": 0}, {"highest": 0}])
def test_impossible_settings_are_refused(settings):
    with pytest.raises(EcgkitError):
        Subbands(**settings).fit(np.ones((2, 64)))

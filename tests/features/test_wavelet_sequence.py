import numpy as np
import pytest
import pywt
from hypothesis import given, settings
from hypothesis import strategies as st

from ecgkit import EcgkitError
from ecgkit.features.wavelet_sequence import WaveletSequence


def test_haar_steps_are_sums_and_differences_of_their_own_samples():
    x = np.r_[np.zeros(8), 1, 2, 4, 8, 16, 32, 64, 128]
    quiet, step = WaveletSequence("haar").fit_transform([x]).reshape(2, 8)
    expected = [255, 15 - 240, 3 - 12, 48 - 192, -1, -4, -16, -64] / np.sqrt([8, 8, 4, 4, *[2] * 4])
    assert (quiet, step) == (pytest.approx(0), pytest.approx(expected))


@settings(max_examples=25)
@given(st.integers(1, 300), st.sampled_from(["haar", "db2", "db6", "sym4"]))
def test_any_row_is_rebuilt_perfectly(length, wavelet):
    x = np.random.default_rng(length).normal(size=length)
    steps = WaveletSequence(wavelet).fit_transform([x]).reshape(-1, 8)
    bands = [band.ravel() for band in np.split(steps, [1, 2, 4], axis=1)]
    assert pywt.waverec(bands, wavelet, "periodization")[:length] == pytest.approx(x)


@pytest.mark.parametrize("options", [{"wavelet": "mexh"}, {"levels": 0}])
def test_an_impossible_transform_is_refused(options):
    with pytest.raises(EcgkitError, match="Choose one of"):
        WaveletSequence(**options).fit([[1, 2]])

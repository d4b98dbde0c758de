import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from sklearn import preprocessing

from ecgkit import EcgkitError
from ecgkit.beats import scale

REFERENCES = {
    "minmax": lambda x: preprocessing.minmax_scale(x, axis=1),
    "symmetric": lambda x: preprocessing.minmax_scale(x, (-1, 1), axis=1),
    "zscore": lambda x: preprocessing.scale(x, axis=1),
    "peak": lambda x: preprocessing.maxabs_scale(x, axis=1),
}
# Steps of 1/256 mV, like a converter's, so that flat beats and ties occur.
BEATS = arrays(int, (4, 9), elements=st.integers(-2000, 2000)).map(lambda counts: counts / 256)


@pytest.mark.parametrize("method", REFERENCES)
class TestEveryScaling:
    @settings(max_examples=25)
    @given(beats=BEATS)
    def test_agrees_with_scikit_learn(self, method, beats):
        np.testing.assert_allclose(scale(beats, method), REFERENCES[method](beats), atol=1e-9)

    @settings(max_examples=25)
    @given(beats=BEATS, gain=st.floats(0.01, 100))
    def test_forgets_gain_and_sees_no_other_beat(self, method, beats, gain):
        alone = [scale(beat, method) for beat in beats]
        np.testing.assert_allclose(scale(gain * beats, method), alone, atol=1e-9)

    def test_keeps_a_flat_beat_flat(self, method):
        flat = np.array([[0.0] * 280, [0.1] * 280], dtype=np.float32)
        assert np.ptp(scale(flat, method), axis=1).tolist() == [0, 0]

    def test_keeps_single_precision_and_its_input(self, method):
        beat = np.array([1, 2, 5], dtype=np.float32)
        assert scale(beat, method).dtype == np.float32
        assert beat.tolist() == [1, 2, 5]

    def test_does_not_overflow_on_converter_counts(self, method):
        counts = np.array([[-32768, 0, 32767]], dtype=np.int16)
        np.testing.assert_allclose(scale(counts, method), REFERENCES[method](counts / 1), atol=1e-9)


def test_none_keeps_millivolts():
    assert scale(np.array([-1.5, 3]), "none").tolist() == [-1.5, 3]


def test_an_unknown_scaling_lists_the_known_ones():
    with pytest.raises(EcgkitError, match="zscore"):
        scale(np.ones(3), "robust")

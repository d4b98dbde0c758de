import numpy as np
import pytest
from scipy import stats

from ecgkit import EcgkitError
from ecgkit.features.descriptors import higher_order_statistics, moments, wave_distances

X = np.random.default_rng(0).exponential(size=(4, 180))


def test_moments_agree_with_scipy_and_survive_a_flat_line():
    wanted = [X.std(axis=1), stats.skew(X, axis=1), stats.kurtosis(X, axis=1, fisher=False)]
    assert np.allclose(moments(X), np.transpose(wanted))
    assert np.allclose(moments(np.full((1, 36), 0.1)), 0)


def test_statistics_are_taken_over_five_stretches():
    stretches, found = X.reshape(4, 5, 36), higher_order_statistics(X)
    assert np.allclose(found[:, 0::2], stats.skew(stretches, axis=2))
    assert np.allclose(found[:, 1::2], stats.kurtosis(stretches, axis=2, fisher=False))


def test_distances_on_a_beat_of_five_spikes():
    beat = np.zeros((1, 180))
    beat[0, [30, 81, 90, 99, 162]] = 1, -1, 8, -2, 3
    wanted = np.hypot(np.array([60, 9, 9, 72]) / 180, np.array([7, 9, 10, 5]) / 10)
    assert np.allclose(wave_distances(5 * beat + 1, 90), wanted)


def test_a_tiny_window_gives_numbers_and_a_wrong_peak_is_refused():
    assert np.isfinite(higher_order_statistics(X[:, :4])).all()
    assert np.isfinite(wave_distances(X[:, :4], 2)).all()
    with pytest.raises(EcgkitError, match="R peak's column"):
        wave_distances(X, 180)

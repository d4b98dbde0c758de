import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from ecgkit import EcgkitError
from ecgkit.features import SODPFeatures, central_tendency, ellipse, sodp


def test_points_and_ctm_by_hand():
    x, y = sodp([0, 0, 0, 3, 7, 7])
    assert (x.tolist(), y.tolist()) == ([0, 0, 3, 4], [0, 3, 4, 0])
    assert [central_tendency(x, y, r) for r in (1, 4.5, 6)] == [0.25, 0.75, 1]


@given(arrays(float, (3, 12), elements=st.floats(-5, 5)))
def test_half_axes_are_root_six_times_the_roots_of_the_eigenvalues(beats):
    points = np.stack(sodp(beats), axis=1)
    eigenvalues = np.linalg.eigvalsh(points @ points.transpose(0, 2, 1) / 10)
    fitted = ellipse(*sodp(beats))
    np.testing.assert_allclose(np.c_[fitted.sd2, fitted.sd1] ** 2, 6 * eigenvalues, atol=1e-9)


def test_a_gaussian_cloud_of_known_shape():
    long, short = np.random.default_rng(0).normal(size=(2, 100_000)) * [[3], [0.5]]
    cloud = (long + 1j * short) * np.exp(0.4j)
    fitted = ellipse(cloud.real, cloud.imag)
    np.testing.assert_allclose(fitted, [3 * 6**0.5, 0.5 * 6**0.5, 9 * np.pi, 0.4], rtol=0.01)
    inside = (long / fitted.sd1) ** 2 + (short / fitted.sd2) ** 2 < 1
    assert inside.mean() == pytest.approx(0.95, abs=0.003)


def test_the_transformer_appends_named_columns():
    beats = np.array([[0.0, 1, 2, 3], [5, 5, 5, 5]])
    features = SODPFeatures(radii=(1,)).fit(beats)
    wanted = np.c_[beats, [[12**0.5, 0, 0, 0], [0, 0, 0, 1]]]
    np.testing.assert_allclose(features.transform(beats), wanted)
    assert features.get_feature_names_out()[3:].tolist() == ["x3", "SD1", "SD2", "area", "CTM 1"]
    np.testing.assert_allclose(SODPFeatures(waveform=False).fit_transform(beats), wanted[:, 4:7])


def test_one_step_is_a_point_on_the_x_axis():
    features = SODPFeatures().fit_transform([[1.0, 3]])
    np.testing.assert_allclose(features, [[1, 3, 2 * 6**0.5, 0, 0]])


def test_bad_input():
    with pytest.raises(EcgkitError, match="3 samples"):
        SODPFeatures().fit_transform([[1.0], [2]])
    with pytest.raises(EcgkitError, match="3 samples"):
        sodp([1, 2])
    with pytest.raises(EcgkitError, match="radius"):
        central_tendency([0], [0], 0)

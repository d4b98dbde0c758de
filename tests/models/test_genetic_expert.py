import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.datasets import make_blobs
from sklearn.kernel_ridge import KernelRidge
from sklearn.linear_model import Ridge
from sklearn.model_selection import LeaveOneOut, cross_val_predict
from sklearn.neighbors import KernelDensity, KNeighborsClassifier

from ecgkit.models import GeneticExpert, experts

POINTS, LABELS = make_blobs(36, cluster_std=4, random_state=0)
POINTS /= 10
DISTANCES, TARGETS = cdist(POINTS, POINTS, "sqeuclidean"), np.eye(3)[LABELS]


def assert_like_refitting(fitted, model, x, y, method="predict"):
    left_out, score = fitted
    refitted = cross_val_predict(model, x, y, cv=LeaveOneOut(), method=method)
    np.testing.assert_allclose(left_out, refitted, atol=1e-6)
    np.testing.assert_allclose(score(DISTANCES), getattr(model.fit(x, y), method)(x), atol=1e-6)


def test_the_svm_is_kernel_ridge_regression():
    fitted = experts.svm(DISTANCES, TARGETS, [0, 1])
    assert_like_refitting(fitted, KernelRidge(3, kernel="rbf", gamma=1), POINTS, TARGETS)


def test_the_radial_basis_network_is_ridge_regression_on_gaussians():
    fitted = experts.rbf(DISTANCES, TARGETS, [1, 1])
    assert_like_refitting(fitted, Ridge(1, fit_intercept=False), np.exp(-20 * DISTANCES), TARGETS)


def test_nearest_neighbours():
    fitted = experts.knn(DISTANCES, TARGETS, [0.5, 0])
    assert_like_refitting(fitted, KNeighborsClassifier(3), POINTS, LABELS, "predict_proba")


def test_the_probabilistic_network_is_a_density_for_each_class():
    left_out, _ = experts.pnn(DISTANCES, TARGETS, [0, 0])
    classes = [POINTS[1:][LABELS[1:] == label] for label in range(3)]
    kernel = KernelDensity(bandwidth=20**-0.5)
    density = np.array([len(x) * np.exp(kernel.fit(x).score(POINTS[:1])) for x in classes])
    np.testing.assert_allclose(left_out[0], density / density.sum())


@pytest.mark.parametrize("kind", experts.KINDS)
def test_the_search_finds_the_planted_band(kind):
    rng = np.random.default_rng(0)
    y, blocks = np.arange(200) % 2, np.repeat(np.arange(6), 3)
    x = rng.normal(size=(200, 18)) * np.where(blocks == 4, 0.3, 3) + np.outer(y, blocks == 4)
    model = GeneticExpert(kind, blocks, 16, 20, 0.3).fit(x[:100], y[:100])
    assert model.weights_[4] > 0.9
    assert model.score(x[100:], y[100:]) > 0.9

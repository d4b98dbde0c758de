import numpy as np
import pytest
from scipy.special import softmax
from sklearn.base import clone

from ecgkit import EcgkitError
from ecgkit.models.lstm import LSTMClassifier

pytestmark = pytest.mark.slow


def two_pulses(count, seed):
    """Both classes hold the same two pulses. Only their order tells them apart."""
    rng = np.random.default_rng(seed)
    x = rng.normal(0, 0.05, (count, 15))
    up, down = rng.permuted(np.tile(np.arange(7) * 2, (count, 1)), axis=1)[:, :2].T
    x[np.arange(count), up] += 1
    x[np.arange(count), down] -= 1
    return x, np.where(up < down, "up first", "down first")


@pytest.fixture(scope="module")
def model():
    network = LSTMClassifier((8, 6), channels=2, bidirectional=True, epochs=15, learning_rate=0.02)
    return network.fit(*two_pulses(600, 0))


def test_it_learns_what_only_order_tells(model):
    assert model.score(*two_pulses(600, 1)) > 0.95


def test_numpy_runs_the_network_that_keras_trained(model):
    x, _ = two_pulses(20, 2)
    network = model.keras_model(8)
    network.set_weights(model.weights_)
    expected = softmax(np.asarray(network(model.sequences(x))), axis=1)
    assert model.predict_proba(x) == pytest.approx(expected, abs=1e-4)


def test_a_cell_sees_only_the_past(model):
    early = model.sequences(two_pulses(3, 3)[0])
    late = early.copy()
    late[:, 5:] += 1
    changed = (model.cells_[0][0].read(early) != model.cells_[0][0].read(late)).any(axis=(0, 2))
    assert changed.tolist() == [False] * 5 + [True] * 3


def test_the_seed_decides_the_weights(model):
    data = two_pulses(600, 0)
    assert clone(model).fit(*data).history_ == model.history_
    assert clone(model).set_params(random_state=1).fit(*data).history_ != model.history_


def test_a_step_needs_a_column():
    with pytest.raises(EcgkitError, match="channels"):
        LSTMClassifier(channels=0).fit(*two_pulses(4, 0))

import numpy as np
import pytest
from scipy.special import softmax

from ecgkit.models.sequence import CHUNK, SequenceClassifier

pytestmark = pytest.mark.slow

RNG = np.random.default_rng(0)
X = [RNG.normal(size=(length, 3)) for length in RNG.integers(5, 200, 80)]
# Only the beat before tells the label.
Y = [np.where(np.r_[0, rows[:-1, 0]] > 0.5, "S", "N") for rows in X]


def fitted(**options):
    return SequenceClassifier(width=8, epochs=25, learning_rate=0.03, **options).fit(X, Y)


def accuracy(model):
    return np.mean(model.predict(X) == np.concatenate(Y))


def test_only_a_model_that_sees_the_neighbour_and_the_column_learns_from_it():
    assert accuracy(fitted(reaches=(1,))) > 0.95
    assert accuracy(fitted(reaches=(0,))) < 0.75
    assert accuracy(fitted(reaches=(1,), ignore=[0])) < 0.75


def test_later_members_get_more_of_the_optional_passages(monkeypatch):
    monkeypatch.setattr(SequenceClassifier, "_fit_network", lambda self, x, y, rng: y)
    labels = [np.array(["N"])] * 10 + [np.array(["V"])] * 400
    model = SequenceClassifier(members=2)
    few, most = model.fit([X[0][:1]] * 410, labels, np.arange(410) >= 10).networks_
    assert (few == 0).sum() == (most == 0).sum() == 10
    assert [(few == 2).sum(), (most == 2).sum()] == pytest.approx([100, 300], abs=30)


def test_numpy_runs_the_network_as_keras_does():
    model = fitted(reaches=(1,), leads=2)
    network = model._keras_model(3)
    network.set_weights(model.networks_[0])
    rows = RNG.normal(size=(CHUNK, 2, 3)).astype("float32")
    expected = softmax(np.asarray(network(rows[None]))[0], axis=1)
    np.testing.assert_allclose(model.predict_proba([rows]), expected, atol=1e-4)
    np.testing.assert_allclose(model.predict_proba([rows[:, ::-1]]), expected, atol=1e-4)
    twice, once = (model.predict_proba([x]) for x in (rows[:, [0, 0]], rows[:, 0]))
    np.testing.assert_allclose(twice, once, atol=1e-5)


def test_a_temperature_divides_the_log_odds():
    model = fitted(reaches=(1,))
    plain = model.predict_proba(X[:1])
    softer = model.set_params(temperature=2).predict_proba(X[:1])
    np.testing.assert_allclose(softer, softmax(np.log(plain) / 2, axis=1))

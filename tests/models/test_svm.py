import numpy as np
import pytest
from sklearn.datasets import make_moons
from sklearn.svm import SVC

from ecgkit.models.svm import BinarySVM

pytestmark = pytest.mark.slow

X, Y = make_moons((500, 100), noise=0.3, random_state=0)


@pytest.mark.parametrize("weights", [None, "balanced"])
def test_it_gives_the_answers_of_svc(weights):
    ours = BinarySVM(3, 2, class_weight=weights).fit(X, Y)
    theirs = SVC(C=3, gamma=1 / X.var(), class_weight=weights).fit(X, Y)
    assert np.allclose(ours.decision_function(X + 0.1), theirs.decision_function(X + 0.1))
    assert (ours.predict(X + 0.1) == theirs.predict(X + 0.1)).all()


def test_most_rows_limits_each_class():
    # So small a cost makes every training row a support vector.
    model = BinarySVM(1e-4, most_rows=40).fit(X, Y)
    assert np.bincount(model.weights_ > 0).tolist() == [40, 40]


def test_solving_in_rounds_gives_scikit_learns_machine(monkeypatch):
    monkeypatch.setattr("ecgkit.models.svm.MOST_ROWS_AT_ONCE", 500)
    monkeypatch.setattr("ecgkit.models.svm.FIRST_ROUND", 50)
    rng = np.random.default_rng(0)
    x = rng.normal(size=(3000, 3))
    labels = np.where(np.linalg.norm(x, axis=1) + rng.normal(0, 0.1, len(x)) > 2.3, "V", "N")
    ours = BinarySVM(C=10).fit(x, labels).decision_function(x)
    np.testing.assert_allclose(ours, SVC(C=10).fit(x, labels).decision_function(x), atol=0.05)

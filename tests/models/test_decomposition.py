import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from imblearn.over_sampling import SMOTE
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.datasets import make_blobs
from sklearn.dummy import DummyClassifier
from sklearn.linear_model import LogisticRegression, RidgeClassifier
from sklearn.multiclass import OneVsOneClassifier, OneVsRestClassifier

from ecgkit import EcgkitError
from ecgkit.models import OneAgainstAll, OneAgainstOne, SafeSMOTE
from ecgkit.models.decomposition import couple

pytestmark = pytest.mark.slow

X, CODES = make_blobs([200, 40, 60, 10], cluster_std=2.5, random_state=0)
Y = np.array(list("NSVF"))[CODES]


class OnlyPredicts(ClassifierMixin, BaseEstimator):
    def fit(self, X, y):
        self.centres_ = np.array([X[y == side].mean(axis=0) for side in (0, 1)])
        return self

    def predict(self, X):
        return np.linalg.norm(X[:, None] - self.centres_, axis=2).argmin(axis=1)


@pytest.mark.parametrize("base", [LogisticRegression(), RidgeClassifier()])
def test_one_against_all_agrees_with_scikit_learn(base):
    expected = OneVsRestClassifier(base).fit(X, Y).predict(X)
    np.testing.assert_array_equal(OneAgainstAll(base).fit(X, Y).predict(X), expected)


def test_majority_voting_agrees_with_scikit_learn_where_there_is_no_tie():
    theirs = OneVsOneClassifier(LogisticRegression()).fit(X, Y)
    clear = theirs.decision_function(X).round().max(axis=1) == 3
    ours = OneAgainstOne(LogisticRegression()).fit(X, Y).predict(X)
    assert clear.mean() > 0.9
    np.testing.assert_array_equal(ours[clear], theirs.predict(X)[clear])


def test_weighted_votes_add_up_the_confidences():
    # A prior-only classifier is as confident as its class is common within the pair.
    model = OneAgainstOne(DummyClassifier(), voting="weighted").fit(X, Y)
    sizes = np.array([10, 200, 40, 60])
    votes = (sizes[:, None] / (sizes[:, None] + sizes)).sum(axis=1) - 0.5
    np.testing.assert_allclose(model.predict_proba(X[:1])[0], votes / 6)


@pytest.mark.parametrize("strategy", [OneAgainstAll, OneAgainstOne])
def test_smote_balances_each_subproblem_whichever_side_is_smaller(strategy):
    model = strategy(DummyClassifier(), sampler=SafeSMOTE()).fit(X, Y)
    assert {tuple(part.class_prior_) for part in model.estimators_.values()} == {(0.5, 0.5)}


def test_a_classifier_without_scores_works():
    x, y = make_blobs(90, centers=[[0, 9], [9, 0], [-9, -9]], random_state=0)
    assert OneAgainstOne(OnlyPredicts()).fit(x, y).score(x, y) == 1


def test_overrides_reach_their_subproblem_only():
    model = OneAgainstOne(LogisticRegression(), overrides={("N", "F"): {"C": 7}}).fit(X, Y)
    assert [pair for pair, part in model.estimators_.items() if part.C == 7] == [("F", "N")]


def test_safe_smote_is_smote_on_a_large_class():
    y = (Y == "S").astype(int)
    np.testing.assert_array_equal(
        SafeSMOTE().fit_resample(X, y)[0], SMOTE(random_state=0).fit_resample(X, y)[0]
    )


@settings(max_examples=30)
@given(st.lists(st.integers(1, 12), min_size=2, max_size=4), st.floats(0, 1))
def test_classes_of_any_size_grow_within_their_own_range(sizes, ratio):
    x, y = make_blobs(sizes, random_state=1)
    grown, labels = SafeSMOTE(ratio).fit_resample(x, y)
    np.testing.assert_array_equal(grown[: len(x)], x)
    for label, size in enumerate(sizes):
        rows, own = grown[labels == label], x[y == label]
        assert len(rows) == max(size, round(ratio * max(sizes)))
        assert (rows >= own.min(axis=0) - 1e-9).all()
        assert (rows <= own.max(axis=0) + 1e-9).all()


def test_bad_settings_get_a_clear_error():
    with pytest.raises(EcgkitError, match="ratio"):
        SafeSMOTE(2).fit_resample(X, Y)
    with pytest.raises(EcgkitError, match="majority, weighted"):
        OneAgainstOne(DummyClassifier(), voting="loudest").fit(X, Y)


def test_coupling_gives_back_the_probabilities_that_the_pairs_came_from():
    # Each pair's dummy gives its second class's share of the pair's rows.
    labels = np.repeat(list("FNSV"), [1, 70, 9, 20])
    model = OneAgainstOne(DummyClassifier()).fit(np.zeros((100, 1)), labels)
    np.testing.assert_allclose(couple(model, np.zeros((1, 1))), [[0.01, 0.7, 0.09, 0.2]])

import numpy as np
import pytest
from sklearn.naive_bayes import GaussianNB

from ecgkit import EcgkitError
from ecgkit.models.groups import GroupEnsemble

Y = np.repeat(["N", "S", "V"], 40)
X = np.random.default_rng(0).normal(size=(120, 6)) + np.repeat([0, 0.5, 1], 40)[:, None]


@pytest.mark.parametrize("groups", [(1, 3, 2), 4, 99])
def test_the_product_of_naive_bayes_members_is_naive_bayes(groups):
    ensemble = GroupEnsemble(GaussianNB(), groups).fit(X, Y)
    assert np.allclose(ensemble.predict_proba(X), GaussianNB().fit(X, Y).predict_proba(X))


def test_a_member_sees_only_its_own_columns():
    ensemble = GroupEnsemble(GaussianNB(), (1, 3, 2)).fit(X, Y)
    moved = ensemble.opinions(X + np.eye(6)[3]) != ensemble.opinions(X)
    assert moved.any(axis=(1, 2)).tolist() == [False, True, False]


@pytest.mark.parametrize("groups", [(2, 2), (6, 0), 0])
def test_groups_that_do_not_fit_are_refused(groups):
    with pytest.raises(EcgkitError, match="add up to 6"):
        GroupEnsemble(GaussianNB(), groups).fit(X, Y)

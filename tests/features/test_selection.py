import numpy as np
import pytest
from sklearn.linear_model import Ridge
from sklearn.model_selection import GroupKFold, KFold, cross_val_predict

from ecgkit import EcgkitError
from ecgkit.features import ForwardSelection


@pytest.mark.parametrize(("seed", "groups"), [(0, None), (1, np.arange(61) % 7)])
def test_it_equals_refitting_ridge_for_every_candidate(seed, groups):
    rng = np.random.default_rng(seed)
    x = rng.normal(size=(61, 6)) @ rng.normal(size=(6, 6)) + 3
    y = x[:, :3].argmax(axis=1)
    targets = np.eye(3)[y]
    folds = (KFold if groups is None else GroupKFold)(3, shuffle=True, random_state=0)
    fitted = ForwardSelection(4, folds=3, ridge=2).fit(x, y, groups)
    chosen = []
    for error in fitted.errors_:
        errors = {}
        for column in set(range(6)) - set(chosen):
            tried = x[:, [*chosen, column]]
            said = cross_val_predict(Ridge(2), tried, targets, cv=folds, groups=groups)
            errors[column] = np.sum((said - targets) ** 2) / len(x)
        chosen.append(min(errors, key=errors.get))
        assert error == pytest.approx(errors[chosen[-1]])
    assert fitted.order_.tolist() == chosen
    np.testing.assert_array_equal(fitted.transform(x), x[:, sorted(chosen)])


def test_a_copy_and_a_constant_are_passed_over():
    a, b = np.random.default_rng(0).normal(size=(2, 300))
    fitted = ForwardSelection(2).fit(np.c_[a, a, np.ones(300), b], 2 * a + b > 0)
    assert fitted.order_.tolist() == [0, 3]


@pytest.mark.parametrize("bad", [{"n_features": 5}, {"folds": 1}, {"folds": 11}, {"ridge": 0}])
def test_bad_settings(bad):
    with pytest.raises(EcgkitError, match=next(iter(bad))):
        ForwardSelection(**{"n_features": 2} | bad).fit(np.ones((10, 4)), np.arange(10) % 2)

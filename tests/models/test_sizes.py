import numpy as np
import pytest
from sklearn.ensemble import RandomForestClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.tree import DecisionTreeClassifier

from ecgkit.models import MLP, OneAgainstOne, TwoStage
from ecgkit.models.sizes import stored_numbers
from ecgkit.models.svm import BinarySVM
from ecgkit.models.thinning import Thinned

pytestmark = pytest.mark.slow

TREE = DecisionTreeClassifier()


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (make_pipeline(StandardScaler(), OneAgainstOne(MLP(4, epochs=1))), 3 * (3 * 4 + 5 * 2)),
        # Each pair keeps both its rows of two numbers, a weight for each, and an intercept.
        (OneAgainstOne(BinarySVM()), 3 * (2 * 2 + 2 + 1)),
        (RandomForestClassifier(2, bootstrap=False), 2 * 5),
        (TwoStage(Thinned(TREE), TREE, ("N",)), 3 + 3),
    ],
)
def test_stored_numbers_are_counted_through_any_nesting(model, expected):
    model.fit(np.arange(6.0).reshape(3, 2), list("NSV"))
    assert stored_numbers({"model": [model]}) == expected

import numpy as np
import pytest

from ecgkit import EcgkitError
from ecgkit.features.independent import IndependentComponents


def test_it_unmixes_known_sources_and_makes_up_no_more():
    rng = np.random.default_rng(0)
    sources = np.column_stack([rng.laplace(size=(4000, 2)), rng.uniform(size=4000)])
    found = IndependentComponents(30).fit_transform(sources @ rng.normal(size=(3, 8)) + 5)
    assert np.allclose(found.T @ found / 4000, np.eye(3))
    assert (np.abs(np.corrcoef(sources.T, found.T)[:3, 3:]).max(axis=1) > 0.99).all()


def test_identical_rows_are_refused():
    with pytest.raises(EcgkitError, match="all the same"):
        IndependentComponents().fit(np.ones((5, 3)))

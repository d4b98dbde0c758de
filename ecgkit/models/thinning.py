"""Training on fewer rows of the common classes, without forgetting how common they are."""

from __future__ import annotations

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data

from ecgkit.errors import EcgkitError
from ecgkit.models.base import MostProbableMixin


def thin(labels: np.ndarray, per_class: int, seed: Any = 0) -> np.ndarray:
    """The numbers of at most `per_class` random rows of each class, in order."""
    if per_class < 1:
        raise EcgkitError(f"{per_class} rows of each class are too few. Keep at least one.")
    rng = check_random_state(seed)
    shuffled = [rng.permutation(np.flatnonzero(labels == label)) for label in np.unique(labels)]
    return np.sort(np.concatenate([rows[:per_class] for rows in shuffled]))


def thinning_factors(before: np.ndarray, after: np.ndarray, classes: ArrayLike) -> np.ndarray:
    """How many of the labels `before` each class has for one of the labels `after`."""
    had, has = ((rows[:, None] == np.asarray(classes)).sum(axis=0) for rows in (before, after))
    return np.asarray(had.clip(1) / has.clip(1))


class Thinned(MostProbableMixin, ClassifierMixin, BaseEstimator):
    """Fit `estimator` on at most `per_class` rows of each class.

    By Bayes' rule, each probability is then multiplied by how much its class was thinned.
    """

    def __init__(self, estimator: Any, per_class: int = 2000, random_state: int | None = 0) -> None:
        self.estimator = estimator
        self.per_class = per_class
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Draw the rows, and train on them."""
        x, labels = validate_data(self, X, y)
        kept = thin(labels, self.per_class, self.random_state)
        self.classes_ = np.unique(labels)
        self.factors_ = thinning_factors(labels, labels[kept], self.classes_)
        self.estimator_ = clone(self.estimator).fit(x[kept], labels[kept])
        return self

    def predict_proba(self, X: ArrayLike) -> np.ndarray:
        """Each row's probability of each of `classes_`."""
        check_is_fitted(self)
        odds = self.estimator_.predict_proba(X) * self.factors_
        return np.asarray(odds / odds.sum(axis=1, keepdims=True))

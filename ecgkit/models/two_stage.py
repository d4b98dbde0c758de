"""Two classifiers in a row: one takes some classes out, and one sorts the rest."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from ecgkit.errors import EcgkitError

ONWARD = -1  # What the first stage says of a row that it leaves to the second.


class TwoStage(ClassifierMixin, BaseEstimator):
    """`first` learns each of the `early` classes against all others. `second` learns the others."""

    def __init__(self, first: Any, second: Any, early: Sequence[Any]) -> None:
        self.first = first
        self.second = second
        self.early = early

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Train both stages on the true labels."""
        x, labels = validate_data(self, X, y)
        check_classification_targets(labels)
        self.classes_, later = np.unique(labels), ~np.isin(labels, self.early)
        if later.all() or not later.any():
            raise EcgkitError(
                f"One stage has nothing to learn from these {len(self.classes_)} class(es). "
                f"Give rows of {list(self.early)}, and of others."
            )
        self.first_ = clone(self.first).fit(x, self._first_targets(labels))
        self.second_ = clone(self.second).fit(x[later], labels[later])
        return self

    def _first_targets(self, labels: np.ndarray) -> np.ndarray:
        return np.where(np.isin(labels, self.early), np.searchsorted(self.classes_, labels), ONWARD)

    def predict(self, X: ArrayLike) -> np.ndarray:
        """The first stage's class, or where it names none, the second's."""
        check_is_fitted(self)
        x = validate_data(self, X, reset=False)
        said = self.first_.predict(x)
        labels, onward = self.classes_[said], said == ONWARD
        if onward.any():
            labels[onward] = self.second_.predict(x[onward])
        return np.asarray(labels)

    def stage_scores(self, X: ArrayLike, y: ArrayLike) -> tuple[float, float]:
        """Each stage's accuracy from 0 to 1. The second is scored on all rows of its classes."""
        check_is_fitted(self)
        x, labels = validate_data(self, X, y, reset=False)
        later = ~np.isin(labels, self.early)
        first = self.first_.score(x, self._first_targets(labels))
        return first, self.second_.score(x[later], labels[later]) if later.any() else np.nan

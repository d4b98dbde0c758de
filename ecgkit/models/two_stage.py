"""Two classifiers in a row: one takes some classes out, and one sorts the rest."""

from __future__ import annotations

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
    """Two classifiers in a row: the first takes out some classes, and the second labels the rest.

    Parameters
    ----------
    first
        A scikit-learn classifier. It learns each of the `early` classes, and one more class that
        stands for all the others.
    second
        A scikit-learn classifier. It learns to separate those other classes.
    early
        The labels that the first stage decides. The training rows must hold at least one of these
        classes, and at least one other.

    Attributes
    ----------
    classes_
        The sorted class labels.
    first_, second_
        The fitted classifiers.

    Examples
    --------
    >>> from sklearn.tree import DecisionTreeClassifier
    >>> from ecgkit.models import TwoStage
    >>> model = TwoStage(DecisionTreeClassifier(), DecisionTreeClassifier(), early=["V"])
    >>> model.fit([[0], [1], [2]], ["N", "S", "V"]).predict([[2.1], [0.9]]).tolist()
    ['V', 'S']
    """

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
        predicted = self.first_.predict(x)
        labels, onward = self.classes_[predicted], predicted == ONWARD
        if onward.any():
            labels[onward] = self.second_.predict(x[onward])
        return np.asarray(labels)

    def stage_scores(self, X: ArrayLike, y: ArrayLike) -> tuple[float, float]:
        """Score each stage separately.

        Parameters
        ----------
        X
            The features, of shape (rows, columns).
        y
            The true class of each row.

        Returns
        -------
        first, second
            The accuracy of each stage, from 0 to 1. The second stage is scored on all rows of its
            classes, whatever the first says about them. Without such rows, its score is NaN.
        """
        check_is_fitted(self)
        x, labels = validate_data(self, X, y, reset=False)
        later = ~np.isin(labels, self.early)
        first = self.first_.score(x, self._first_targets(labels))
        return first, self.second_.score(x[later], labels[later]) if later.any() else np.nan

"""An ensemble whose members each see one group of features."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import softmax
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from ecgkit._runtime.progress import track
from ecgkit.errors import EcgkitError
from ecgkit.models.base import MostProbableMixin


class GroupEnsemble(MostProbableMixin, ClassifierMixin, BaseEstimator):
    """An ensemble with one copy of a classifier for each group of columns.

    The probabilities of the members are multiplied, which is called the product rule.

    Parameters
    ----------
    estimator
        A scikit-learn classifier with `predict_proba`.
    groups
        The widths of consecutive groups, which must add up to the number of columns. A single
        number gives that many groups, as equal in width as possible.

    Attributes
    ----------
    classes_
        The sorted class labels.
    estimators_, columns_
        The fitted members, and the columns that each one sees.

    Examples
    --------
    >>> from sklearn.datasets import make_blobs
    >>> from sklearn.naive_bayes import GaussianNB
    >>> from ecgkit.models import GroupEnsemble
    >>> x, labels = make_blobs(60, n_features=5, random_state=0)
    >>> ensemble = GroupEnsemble(GaussianNB(), groups=(2, 3)).fit(x, labels)
    >>> [columns.tolist() for columns in ensemble.columns_]
    [[0, 1], [2, 3, 4]]
    """

    def __init__(self, estimator: Any, groups: int | Sequence[int] = 4) -> None:
        self.estimator = estimator
        self.groups = groups

    def _columns(self, width: int) -> list[np.ndarray]:
        sizes = np.asarray(self.groups)
        if sizes.min(initial=1) < 1 or (sizes.ndim and sizes.sum() != width):
            raise EcgkitError(
                f"The groups {self.groups} do not divide {width} columns. "
                f"Give a number of groups, or widths that add up to {width}."
            )
        cuts = np.cumsum(sizes)[:-1] if sizes.ndim else min(int(sizes), width)
        return np.array_split(np.arange(width), cuts)

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Train each member on its own columns."""
        x, labels = validate_data(self, X, y)
        check_classification_targets(labels)
        self.classes_, self.columns_ = np.unique(labels), self._columns(x.shape[1])
        self.estimators_ = [
            clone(self.estimator).fit(x[:, columns], labels)
            for columns in track(self.columns_, "Members")
        ]
        return self

    def opinions(self, X: ArrayLike) -> np.ndarray:
        """Each member's probabilities, of shape (members, rows, classes)."""
        check_is_fitted(self)
        x = validate_data(self, X, reset=False)
        members = zip(self.estimators_, self.columns_, strict=True)
        return np.stack([member.predict_proba(x[:, columns]) for member, columns in members])

    def predict_proba(self, X: ArrayLike) -> np.ndarray:
        """The product of the members' probabilities, scaled to add up to 1."""
        evidence = np.log(self.opinions(X) + np.finfo(float).tiny).sum(axis=0)
        return np.asarray(softmax(evidence, axis=1))

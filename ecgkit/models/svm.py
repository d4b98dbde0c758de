"""A support vector machine for two classes, quick enough to label whole databases."""

from __future__ import annotations

from functools import partial
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.svm import SVC
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from ecgkit.errors import EcgkitError
from ecgkit.features.blocks import in_blocks
from ecgkit.models.thinning import thin

MOST_ROWS_AT_ONCE = 30_000
FIRST_ROUND = 2000  # Rows of each class; and the most that a later round adds.
TOLERANCE = 0.01
NEAR = 1.02  # Rows just outside the margin are added too, since the next round moves it.


class BinarySVM(ClassifierMixin, BaseEstimator):
    """scikit-learn's `SVC` with a Gaussian kernel. For more classes, wrap it in `OneAgainstAll`.

    It predicts by matrix products, which give `SVC`'s answers several times faster.

    Parameters
    ----------
    C : the cost of a row on the wrong side of the margin.
    sharpness : the kernel's gamma, as a multiple of `SVC`'s default.
    most_rows : train on at most this many rows of each class, drawn at random.
    class_weight : None, "balanced", or a weight for each label.
    """

    def __init__(
        self,
        C: float = 10.0,
        sharpness: float = 1.0,
        *,
        most_rows: int | None = None,
        class_weight: str | dict[Any, float] | None = None,
        random_state: int | None = 0,
    ) -> None:
        self.C = C
        self.sharpness = sharpness
        self.most_rows = most_rows
        self.class_weight = class_weight
        self.random_state = random_state

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        return tags

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Train on rows `X` with two kinds of label in `y`."""
        x, labels = validate_data(self, X, y)
        check_classification_targets(labels)
        self.classes_ = np.unique(labels)
        if len(self.classes_) != 2:
            raise EcgkitError(
                f"Only binary classification is supported, and the labels hold "
                f"{len(self.classes_)} class(es). For more than two, use OneAgainstAll."
            )
        rows = thin(labels, len(x) if self.most_rows is None else self.most_rows, self.random_state)
        x, labels = x[rows].astype(float), labels[rows]
        self.gamma_ = self.sharpness / (x.shape[1] * x.var() or 1.0)
        if len(x) <= MOST_ROWS_AT_ONCE or self.class_weight is not None:
            self._solve(x, labels)
        else:
            self._solve_in_rounds(x, labels)
        return self

    def _solve(self, x: np.ndarray, labels: np.ndarray) -> None:
        svc = SVC(C=self.C, gamma=self.gamma_, class_weight=self.class_weight).fit(x, labels)
        self.support_vectors_ = svc.support_vectors_
        self.weights_, self.intercept_ = svc.dual_coef_[0], svc.intercept_[0]

    def _solve_in_rounds(self, x: np.ndarray, labels: np.ndarray) -> None:
        """The same machine, sooner. Only rows within the margin shape it, so add only those."""
        signs = np.where(labels == self.classes_[1], 1, -1)
        rows = thin(labels, FIRST_ROUND, self.random_state)
        while True:
            self._solve(x[rows], labels[rows])
            margins = signs * self._decide(x)
            margins[rows] = np.inf
            if margins.min() >= 1 - TOLERANCE:
                return
            nearest = np.argsort(margins)[:FIRST_ROUND]
            rows = np.r_[rows, nearest[margins[nearest] < NEAR]]

    def decision_function(self, X: ArrayLike) -> np.ndarray:
        """Positive for the second of `classes_`. The margin lies between -1 and 1."""
        check_is_fitted(self)
        return self._decide(validate_data(self, X, reset=False))

    def _decide(self, x: np.ndarray) -> np.ndarray:
        kernel = partial(rbf_kernel, Y=self.support_vectors_, gamma=self.gamma_)
        return np.asarray(in_blocks(lambda rows: kernel(rows) @ self.weights_, x) + self.intercept_)

    def predict(self, X: ArrayLike) -> np.ndarray:
        """The class on whose side each row lies."""
        is_second = self.decision_function(X) > 0
        return np.asarray(self.classes_[is_second.astype(int)])

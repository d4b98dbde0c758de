"""Sequential forward selection, scored by cross-validated least squares.

scikit-learn's selector refits a model for every candidate and fold: over 200,000 fits to pick 93
of 504 features. Least squares needs only the inner products between columns, and one update of
those scores all candidates at once, with the same result.
"""

from __future__ import annotations

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator
from sklearn.feature_selection import SelectorMixin
from sklearn.model_selection import GroupKFold, KFold
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from ecgkit.errors import EcgkitError


class _Products:
    """The inner products between columns, less a growing sum of outer products.

    Only the diagonal and the targets' columns are kept up to date. A row is made when it is needed.
    """

    def __init__(self, start: np.ndarray, features: int) -> None:
        self.start, self.features = start, features
        self.diagonal, self.targets = start.diagonal().copy(), start[:, features:].copy()
        self.left = self.right = np.empty((0, len(start)))

    def row(self, number: int) -> np.ndarray:
        return np.asarray(self.start[number] - self.left[:, number] @ self.right)

    def subtract(self, left: np.ndarray, right: np.ndarray) -> None:
        self.left, self.right = np.vstack([self.left, left]), np.vstack([self.right, right])
        self.diagonal -= left * right
        self.targets -= np.outer(left, right[self.features :])


class _Fold:
    """Inner products of what the chosen features leave unexplained, of features and targets."""

    def __init__(
        self, train: np.ndarray, held_out: np.ndarray, features: int, ridge: float
    ) -> None:
        mean = train.mean(axis=0)
        train, held_out = train - mean, held_out - mean
        products = train.T @ train
        products[np.diag_indices(features)] += ridge
        self.train = _Products(products, features)
        self.held_out = _Products(held_out.T @ held_out, features)

    def errors(self, candidates: np.ndarray) -> np.ndarray:
        """The held-out squared error after adding each candidate."""
        train, held_out = self.train, self.held_out
        coefficients = train.targets[candidates] / train.diagonal[candidates, None]
        gained = 2 * (coefficients * held_out.targets[candidates]).sum(axis=1)
        lost = (coefficients**2).sum(axis=1) * held_out.diagonal[candidates]
        return np.asarray(held_out.diagonal[held_out.features :].sum() - gained + lost)

    def add(self, chosen: int) -> None:
        """Subtract from every column the multiple of the chosen one that fits the training rows."""
        products = self.train.row(chosen)
        coefficients = products / products[chosen]
        self.train.subtract(products, coefficients)
        self.held_out.subtract(self.held_out.row(chosen), coefficients)
        self.held_out.subtract(coefficients, self.held_out.row(chosen))


class ForwardSelection(SelectorMixin, BaseEstimator):
    """Sequential forward selection: choose features one at a time.

    Each step adds the feature that most lowers the error on held-out folds. The model that measures
    this error is a ridge regression from the features to a 0/1 column for each class. Give it
    features of similar scale.

    Parameters
    ----------
    n_features
        The number of features to choose, from 1 to the number of columns.
    folds
        The number of cross-validation folds, at least 2.
    ridge
        The strength of the regression's L2 penalty, above 0.
    random_state
        The seed for the split into folds. With None, each fit splits differently.

    Attributes
    ----------
    order_
        The chosen columns, with the first choice first. `transform` keeps them in their original
        order.
    errors_
        The held-out squared error per row after each choice.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.features import ForwardSelection
    >>> x = np.random.default_rng(0).normal(size=(200, 6))
    >>> selector = ForwardSelection(1).fit(x, x[:, 4] > 0)  # Only column 4 matters.
    >>> selector.order_.tolist(), selector.transform(x).shape
    ([4], (200, 1))
    """

    def __init__(
        self,
        n_features: int = 93,
        *,
        folds: int = 5,
        ridge: float = 1.0,
        random_state: int | None = 0,
    ) -> None:
        self.n_features = n_features
        self.folds = folds
        self.ridge = ridge
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """Choose the features.

        Parameters
        ----------
        X
            The features, of shape (rows, columns).
        y
            The class label of each row.
        groups
            The group of each row, such as its record. If it is given, no group is split between
            folds.
        """
        x, labels = validate_data(self, X, y, dtype=np.float64)
        check_classification_targets(labels)
        width = x.shape[1]
        if not 1 <= self.n_features <= width:
            raise EcgkitError(f"n_features is {self.n_features}. Choose from 1 to {width}.")
        units = len(x) if groups is None else len(np.unique(groups))
        if not 2 <= self.folds <= units or not self.ridge > 0:
            what = "sample(s)" if groups is None else "group(s)"
            raise EcgkitError(f"Set ridge above 0, and folds from 2 up to the {units} {what}.")
        table = np.column_stack([x, labels[:, None] == np.unique(labels)])
        kind = KFold if groups is None else GroupKFold
        splitter = kind(self.folds, shuffle=True, random_state=self.random_state)
        folds = [
            _Fold(table[train], table[held_out], width, self.ridge)
            for train, held_out in splitter.split(x, groups=groups)
        ]
        order: list[int] = []
        errors = []
        for _ in range(self.n_features):
            candidates = np.setdiff1d(np.arange(width), order)
            error = np.sum([fold.errors(candidates) for fold in folds], axis=0) / len(x)
            order.append(int(candidates[error.argmin()]))
            errors.append(error.min())
            for fold in folds:
                fold.add(order[-1])
        self.order_, self.errors_ = np.array(order), np.array(errors)
        return self

    def _get_support_mask(self) -> np.ndarray:
        check_is_fitted(self)
        return np.isin(np.arange(self.n_features_in_), self.order_)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        return tags

"""SMOTE for classes of any size."""

from __future__ import annotations

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator
from sklearn.utils.validation import validate_data

from ecgkit.errors import EcgkitError


class SafeSMOTE(BaseEstimator):
    """Oversample the rare classes with SMOTE, however few rows they have.

    SMOTE (synthetic minority oversampling technique) makes a new row between a row and one of its
    nearest neighbours of the same class. This is imbalanced-learn's SMOTE, but it also accepts a
    class of fewer than six beats. Such a class uses the neighbours that it has, and a single beat
    is repeated.

    Parameters
    ----------
    ratio
        Each smaller class grows to this fraction of the largest class, from 0 to 1. With 0, nothing
        is added.
    k_neighbors
        The number of nearest neighbours from which one is chosen.
    random_state
        The seed of the random numbers. With None, each fit gives a different result.

    Examples
    --------
    >>> from ecgkit.models import SafeSMOTE
    >>> x, labels = SafeSMOTE().fit_resample([[0], [1], [2], [3], [8], [9]], list("NNNNVV"))
    >>> x.shape, "".join(labels)
    ((8, 1), 'NNNNVVVV')
    """

    def __init__(
        self, ratio: float = 1.0, *, k_neighbors: int = 5, random_state: int | None = 0
    ) -> None:
        self.ratio = ratio
        self.k_neighbors = k_neighbors
        self.random_state = random_state

    def _checked(self, X: ArrayLike, y: ArrayLike) -> Any:
        if not 0 <= self.ratio <= 1:
            raise EcgkitError(f"The SMOTE ratio is {self.ratio}. Give a share from 0 to 1.")
        return validate_data(self, X, np.asarray(y), dtype=(np.float64, np.float32))

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Only check the input, as imbalanced-learn's samplers do. Use `fit_resample`."""
        self._checked(X, y)
        return self

    def fit_resample(self, X: ArrayLike, y: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """Add synthetic rows to the rare classes.

        Parameters
        ----------
        X
            The features, of shape (rows, columns).
        y
            The class label of each row.

        Returns
        -------
        x, labels
            The original rows and labels, followed by the synthetic ones.
        """
        from imblearn.over_sampling import SMOTE, RandomOverSampler

        x, labels = self._checked(X, y)
        classes, codes, counts = np.unique(labels, return_inverse=True, return_counts=True)
        goal = round(self.ratio * counts.max())
        for code in np.flatnonzero(counts < goal):
            options: dict[str, Any] = {
                "sampling_strategy": {code: goal},
                "random_state": self.random_state,
            }
            neighbours = int(min(self.k_neighbors, counts[code] - 1))
            sampler = (
                SMOTE(k_neighbors=neighbours, **options)
                if counts[code] > 1
                else RandomOverSampler(**options)
            )
            x, codes = sampler.fit_resample(x, codes)
        return x, classes[codes]

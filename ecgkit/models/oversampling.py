"""SMOTE for classes of any size."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator
from sklearn.utils.validation import validate_data

from ecgkit.errors import EcgkitError


class SafeSMOTE(BaseEstimator):
    """imbalanced-learn's SMOTE, which here also grows a class of fewer than six beats.

    Such a class uses the neighbours it has, and a single beat is repeated. The original rows come
    first in the result.

    Parameters
    ----------
    ratio : each class grows to this share of the largest. With 0, nothing is added.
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
        """The rows and labels, with the synthetic ones added."""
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

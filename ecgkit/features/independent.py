"""Independent components of any table, however small."""

from __future__ import annotations

import warnings
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.decomposition import FastICA
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted, validate_data

from ecgkit.errors import EcgkitError

# Beyond this, a direction holds only the rounding of single-precision samples.
WEAKEST_DIRECTION = 1e-5


class IndependentComponents(TransformerMixin, BaseEstimator):
    """Independent component analysis (ICA), by scikit-learn's `FastICA`.

    Components that are nearly Gaussian have no best rotation, so the search may never converge. It
    stops after `rounds`. The components are uncorrelated and have unit variance in either case.

    Parameters
    ----------
    components
        The number of components. You get fewer if the centred rows span fewer dimensions.
    rounds
        The largest number of iterations.
    random_state
        The seed of the random numbers. With None, each fit gives a different result.

    Attributes
    ----------
    mean_
        The mean of the training rows, which `transform` subtracts.
    unmixing_
        The unmixing matrix, of shape (columns, components).

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.features import IndependentComponents
    >>> beats = load_beats(208, window=(90, 90))
    >>> IndependentComponents(4).fit_transform(beats.x[:200]).shape
    (200, 4)
    """

    def __init__(
        self, components: int = 30, *, rounds: int = 100, random_state: int | None = 0
    ) -> None:
        self.components = components
        self.rounds = rounds
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: Any = None) -> Self:
        """Whiten the rows, and find the rotation that makes them least Gaussian."""
        x = validate_data(self, X, dtype=np.float64, ensure_min_samples=2)
        self.mean_ = x.mean(axis=0)
        centred = x - self.mean_
        variances, axes = np.linalg.eigh(centred.T @ centred / len(x))
        usable = np.flatnonzero(variances > WEAKEST_DIRECTION**2 * variances[-1])
        if not len(usable):
            raise EcgkitError("The rows are all the same. Give rows that differ.")
        if self.components < 1:
            raise EcgkitError(f"There are {self.components} components. Ask for one or more.")
        kept = usable[::-1][: self.components]
        whitening = axes[:, kept] / np.sqrt(variances[kept])
        ica = FastICA(whiten=False, max_iter=self.rounds, random_state=self.random_state)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)
            self.unmixing_ = whitening @ ica.fit(centred @ whitening).components_.T
        return self

    def transform(self, X: ArrayLike) -> np.ndarray:
        """Each row's amount of each component."""
        check_is_fitted(self)
        return np.asarray((validate_data(self, X, reset=False) - self.mean_) @ self.unmixing_)

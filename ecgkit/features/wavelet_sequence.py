"""A discrete wavelet transform, laid out in time for a recurrent network."""

from __future__ import annotations

from typing import Any, Self

import numpy as np
import pywt
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from ecgkit.errors import require_choice
from ecgkit.features.subbands import octave_bands

__all__ = ["WaveletSequence"]


class WaveletSequence(TransformerMixin, BaseEstimator):
    """The discrete wavelet transform of each row, in time order, for a recurrent network.

    A row is divided into time steps of `2**levels` samples, and each step gets as many wavelet
    coefficients. With three levels, a step holds one approximation coefficient (A3) and then the
    detail coefficients: one of D3, two of D2 and four of D1. A row that does not fill its last step
    repeats its last value.

    Parameters
    ----------
    wavelet
        The name of a discrete wavelet in PyWavelets, such as "haar", "db2" or "sym4".
    levels
        The depth, from 1 to 8. Give an `LSTMClassifier` after it `channels=2**levels`.

    Examples
    --------
    >>> from ecgkit.features import WaveletSequence
    >>> row = [1.0, 1, 1, 1, 3, 3, 3, 3]
    >>> steps = WaveletSequence("haar", levels=2).fit_transform([row]).reshape(-1, 4)
    >>> steps[:, 0].round().tolist()  # The approximation coefficient of each step.
    [2.0, 6.0]
    """

    def __init__(self, wavelet: str = "db2", levels: int = 3) -> None:
        self.wavelet = wavelet
        self.levels = levels

    def fit(self, X: ArrayLike, y: Any = None) -> Self:
        """Nothing is learned but the rows' length."""
        require_choice("wavelet", self.wavelet, pywt.wavelist(kind="discrete"))
        require_choice("number of levels", self.levels, range(1, 9))
        validate_data(self, X)
        return self

    def transform(self, X: ArrayLike) -> np.ndarray:
        """The coefficients, step after step."""
        check_is_fitted(self)
        x = validate_data(self, X, dtype=(np.float64, np.float32), reset=False)
        padded = np.pad(x, ((0, 0), (0, -x.shape[1] % 2**self.levels)), mode="edge")
        bands = octave_bands(padded, self.wavelet, self.levels)
        by_step = [band.reshape(*bands[0].shape, -1) for band in bands]
        return np.concatenate(by_step, axis=2).reshape(len(x), -1)

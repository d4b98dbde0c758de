"""How a fragment's power is spread over frequency."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import welch
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from ecgkit.beats import scale
from ecgkit.errors import EcgkitError

# The lower edge of each band in Hz. They are narrow where an ECG has most of its power.
BAND_EDGES = (0, 2, 5, 8, 12, 16, 22, 30, 40, 55, 80, 120)
POWER_FLOOR = 1e-12  # Keeps the logarithm of a flat line finite.


class WelchSpectrum(TransformerMixin, BaseEstimator):
    """Log10 power by Welch's method: the mean over half-overlapping Hamming windows.

    Parameters
    ----------
    width : samples in a window. Wider windows resolve finer, and give a noisier spectrum.
    scaling : how each row is scaled first; see `ecgkit.beats.scale`.

    Attributes
    ----------
    frequencies_, bands_ : the frequency in Hz of each output column, and the number of its band.
    """

    def __init__(self, width: int = 512, scaling: str = "none", fs: float = 360.0) -> None:
        self.width = width
        self.scaling = scaling
        self.fs = fs

    def fit(self, X: ArrayLike, y: Any = None) -> Self:
        """Check the shape. Nothing is learned."""
        length = validate_data(self, X).shape[1]
        if not 2 <= self.width <= length:
            raise EcgkitError(
                f"The width is {self.width}. Choose from 2 to a row's length (n_features={length})."
            )
        self.frequencies_ = np.fft.rfftfreq(self.width, 1 / self.fs)
        self.bands_ = np.searchsorted(BAND_EDGES, self.frequencies_, side="right") - 1
        return self

    def transform(self, X: ArrayLike) -> np.ndarray:
        """One spectrum for each row."""
        check_is_fitted(self)
        x = scale(validate_data(self, X, reset=False), self.scaling)
        _, power = welch(x, self.fs, window="hamming", nperseg=self.width)
        return np.asarray(np.log10(power + POWER_FLOOR))

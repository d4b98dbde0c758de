"""How a fragment's power is spread over frequency."""

from __future__ import annotations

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
    """The base-10 logarithm of each row's power spectral density, by Welch's method.

    Welch's method averages the spectra of Hamming windows that overlap by half.

    Parameters
    ----------
    width
        The number of samples in a window, from 2 to the length of a row. Wider windows resolve
        finer details of frequency, but give a noisier spectrum.
    scaling : {"none", "minmax", "symmetric", "zscore", "peak"}
        How each row is scaled first: not at all, from 0 to 1, from -1 to 1, to mean 0 and standard
        deviation 1, or by its largest absolute value. See `ecgkit.beats.scale`.
    fs
        The sampling rate in Hz.

    Attributes
    ----------
    frequencies_
        The frequency of each output column, in Hz. There are `width // 2 + 1` columns.
    bands_
        The number of the frequency band that each output column belongs to, from 0 to 11.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.features import WelchSpectrum
    >>> tone = np.sin(2 * np.pi * 10 * np.arange(3600) / 360)
    >>> welch = WelchSpectrum(360)
    >>> power = welch.fit_transform([tone])
    >>> power.shape, round(welch.frequencies_[power.argmax()])
    ((1, 181), 10)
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

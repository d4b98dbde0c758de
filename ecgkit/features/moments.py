"""Two numbers for each column of a spectrogram: where its power lies, and how widely it spreads."""

from __future__ import annotations

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import spectrogram
from scipy.special import entr
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from ecgkit.errors import EcgkitError
from ecgkit.features.blocks import in_blocks

__all__ = ["TimeFrequencyMoments"]


def moments(frequencies: np.ndarray, power: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Instantaneous frequency in Hz and spectral entropy in bits, along the last axis of `power`.

    Both are 0 where there is no power.
    """
    total = power.sum(axis=-1, keepdims=True)
    share = power / np.where(total > 0, total, 1)
    return share @ frequencies, entr(share).sum(axis=-1) / np.log(2)


class TimeFrequencyMoments(TransformerMixin, BaseEstimator):
    """The instantaneous frequency and the spectral entropy of each frame of a spectrogram.

    Each row becomes a sequence: the frequency (Hz) and the entropy (bits) of the first frame, then
    those of the second frame, and so on.

    Parameters
    ----------
    width
        The number of samples in a frame. A shorter row is one frame.
    hop
        The number of samples from one frame to the next, from 1 to `width`.
    highest
        The highest frequency that is used, in Hz.
    fs
        The sampling rate in Hz.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.features import TimeFrequencyMoments
    >>> tone = np.sin(2 * np.pi * 15 * np.arange(132) / 360)
    >>> frames = TimeFrequencyMoments().fit_transform([tone]).reshape(-1, 2)
    >>> frames[:, 0].round().tolist()  # The frequency of each frame, in Hz.
    [15.0, 15.0, 15.0]
    """

    def __init__(
        self, width: int = 96, hop: int = 18, *, highest: float = 45.0, fs: float = 360.0
    ) -> None:
        self.width = width
        self.hop = hop
        self.highest = highest
        self.fs = fs

    def fit(self, X: ArrayLike, y: Any = None) -> Self:
        """Nothing is learned but the rows' length."""
        if not 1 <= self.hop <= self.width or not min(self.highest, self.fs) > 0:
            raise EcgkitError("Set hop between 1 and width, and highest and fs above 0.")
        validate_data(self, X)
        return self

    def spectrogram(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Compute the spectrogram with a Hann window, up to `highest` Hz.

        Parameters
        ----------
        x
            The signals, of shape (..., samples).

        Returns
        -------
        frequencies
            The frequencies in Hz.
        times
            The middle of each frame, in seconds.
        power
            The power spectral density, of shape (..., frames, frequencies).
        """
        width = min(self.width, x.shape[-1])
        frequencies, times, power = spectrogram(
            x, self.fs, "hann", width, max(width - self.hop, 0), detrend=False
        )
        kept = frequencies <= self.highest
        return frequencies[kept], times, np.swapaxes(power, -1, -2)[..., kept]

    def transform(self, X: ArrayLike) -> np.ndarray:
        """Two columns for each frame."""
        check_is_fitted(self)
        x = validate_data(self, X, dtype=(np.float64, np.float32), reset=False)
        return in_blocks(self._block, x)

    def _block(self, x: np.ndarray) -> np.ndarray:
        frequencies, _, power = self.spectrogram(x)
        return np.stack(moments(frequencies, power), axis=-1).astype(x.dtype).reshape(len(x), -1)


class MomentsAndBands(TimeFrequencyMoments):
    """Each frame's two moments, and then the fourth root of its power in each band."""

    EDGES = (0, 3, 7, 14, 25)  # Hz. A ventricular beat has its power lower down than a normal one.

    def _block(self, x: np.ndarray) -> np.ndarray:
        frequencies, _, power = self.spectrogram(x)
        padded = np.pad(power, ((0, 0), (0, 0), (0, 1)))  # A band may lie above every frequency.
        by_band = np.add.reduceat(padded, np.searchsorted(frequencies, self.EDGES), axis=-1)
        columns = [*moments(frequencies, power), *np.moveaxis(by_band**0.25, -1, 0)]
        return np.stack(columns, axis=-1).astype(x.dtype).reshape(len(x), -1)

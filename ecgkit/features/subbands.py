"""The low-frequency coefficients of a beat's wavelet packets or wavelet transform."""

from __future__ import annotations

from typing import Any, Self

import numpy as np
import pywt
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from ecgkit._runtime.moved import moved_names
from ecgkit.errors import EcgkitError

__all__ = ["Subbands", "wavelet_packets"]
__getattr__ = moved_names(__name__)

# Wrapping round, unlike mirroring, adds no coefficients and keeps the transform orthogonal.
EDGES = "periodization"


def _require(wavelet: str, levels: int) -> None:
    if wavelet not in pywt.wavelist(kind="discrete"):
        raise EcgkitError(f"Unknown wavelet {wavelet!r}. Choose one such as haar, db6 or sym4.")
    if not 1 <= levels <= 12:
        raise EcgkitError(f"There are {levels} levels. Choose 1 to 12.")


def wavelet_packets(signal: np.ndarray, wavelet: str = "db6", levels: int = 4) -> list[np.ndarray]:
    """Compute the wavelet packet decomposition, which splits every band in two at each level.

    The signal is treated as periodic.

    Parameters
    ----------
    signal
        The signals, of shape (..., samples).
    wavelet
        The name of a discrete wavelet in PyWavelets, such as "haar", "db6" or "sym4".
    levels
        The depth, from 1 to 12.

    Returns
    -------
    list of numpy.ndarray
        The coefficients of `2**levels` bands of equal width, with the lowest band first. Each level
        halves the last axis, rounding up.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.features.subbands import wavelet_packets
    >>> [band.shape for band in wavelet_packets(np.hanning(64), "haar", levels=2)]
    [(16,), (16,), (16,), (16,)]
    """
    _require(wavelet, levels)
    tree = pywt.WaveletPacket(signal, wavelet, EDGES, maxlevel=levels, axis=-1)
    return [node.data for node in tree.get_level(levels, order="freq")]


def octave_bands(signal: np.ndarray, wavelet: str = "db6", levels: int = 8) -> list[np.ndarray]:
    """Along the last axis: the discrete wavelet transform's levels + 1 bands, the lowest first."""
    _require(wavelet, levels)
    # Not pywt.wavedec: it warns once the wavelet is longer than the band, as db6 is at level 8.
    details: list[np.ndarray] = []
    for _ in range(levels):
        signal, detail = pywt.dwt(signal, wavelet, EDGES)
        details.insert(0, detail)
    return [signal, *details]


class Subbands(TransformerMixin, BaseEstimator):
    """The wavelet coefficients of each row's low-frequency bands, with the lowest band first.

    Parameters
    ----------
    wavelet
        The name of a discrete wavelet in PyWavelets, such as "haar", "db6" or "sym4".
    levels
        The depth, from 1 to 12.
    packets
        If True, every band is split at each level (wavelet packets). If False, only the lowest band
        is split (the discrete wavelet transform).
    highest
        The bands that begin below this frequency are kept, in Hz.
    fs
        The sampling rate in Hz.

    Attributes
    ----------
    bands_
        The number of bands that are kept.

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.features import Subbands
    >>> x = load_beats(208, window=(128, 128)).x[:5]
    >>> Subbands(highest=45).fit_transform(x).shape  # A quarter of the range from 0 to 180 Hz.
    (5, 64)
    """

    def __init__(
        self,
        wavelet: str = "db6",
        levels: int = 4,
        *,
        packets: bool = False,
        highest: float = 45.0,
        fs: float = 360.0,
    ) -> None:
        self.wavelet = wavelet
        self.levels = levels
        self.packets = packets
        self.highest = highest
        self.fs = fs

    def fit(self, X: ArrayLike, y: Any = None) -> Self:
        """Check the shape and the settings. Nothing is learned."""
        validate_data(self, X)
        _require(self.wavelet, self.levels)
        if not self.highest > 0:
            raise EcgkitError(f"No band begins below {self.highest} Hz. Raise `highest`.")
        steps = np.arange(1, 2**self.levels) if self.packets else 2 ** np.arange(self.levels)
        starts = np.r_[0, steps] * self.fs / 2 ** (self.levels + 1)
        self.bands_ = int(np.sum(starts < self.highest))
        return self

    def transform(self, X: ArrayLike) -> np.ndarray:
        """One row of coefficients for each row."""
        check_is_fitted(self)
        # PyWavelets refuses read-only arrays, which parallel cross-validation hands out.
        x = validate_data(self, X, reset=False, force_writeable=True)
        split = wavelet_packets if self.packets else octave_bands
        return np.hstack(split(x, self.wavelet, self.levels)[: self.bands_])

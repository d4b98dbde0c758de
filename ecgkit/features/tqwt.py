"""The tunable-Q wavelet transform of Selesnick (2011), from its equations."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.fft import irfft, rfft
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from ecgkit.errors import EcgkitError
from ecgkit.features.blocks import in_blocks

__all__ = ["inverse_tqwt", "tqwt"]

SHORTEST_BAND = 8


def scale_factors(q: float, redundancy: float) -> tuple[float, float]:
    """(alpha, beta): the share of the spectrum that the low-pass and the high-pass side keep."""
    if not (1 <= q < np.inf and 1 < redundancy < np.inf):
        raise EcgkitError(
            f"Q is {q} and the redundancy {redundancy}. Choose Q from 1 and a redundancy above 1."
        )
    beta = 2 / (q + 1)
    return 1 - beta / redundancy, beta


def most_levels(length: int, q: float, redundancy: float) -> int:
    """The deepest level whose wavelet still fits into `length` samples."""
    alpha, beta = scale_factors(q, redundancy)
    return max(int(np.floor(np.log(beta * length / SHORTEST_BAND) / np.log(1 / alpha))), 0)


def centre_frequencies(q: float, redundancy: float, levels: int, fs: float) -> np.ndarray:
    """The middle of each level's high-pass band, in Hz."""
    alpha, beta = scale_factors(q, redundancy)
    return np.asarray(alpha ** np.arange(levels) * (2 - beta) / 4 * fs)


def transition(angle: ArrayLike) -> np.ndarray:
    """Falls from 1 at 0 to 0 at pi. Its square and its mirror image's square add up to 1."""
    cosine = np.cos(np.asarray(angle))
    return np.asarray((1 + cosine) * np.sqrt(2 - cosine) / 2)


def _filters(length: int, low: int, high: int) -> tuple[np.ndarray, np.ndarray]:
    """The gains on the lowest and on the highest bins of a spectrum, for bands of these lengths."""
    overlap = (low + high - length) // 2
    if overlap < 1:
        raise EcgkitError("The two filters do not overlap at this length. Raise the redundancy.")
    bins = np.arange(length // 2 + 1) - (length - high) // 2
    angle = np.pi * np.clip(bins / overlap, 0, 1)
    return transition(angle[: low // 2 + 1]), transition(np.pi - angle[bins >= 0])


def _stages(total: int, q: float, redundancy: float, levels: int) -> list[tuple[int, int, int]]:
    """For each level, the length of its input, of its low-pass and of its high-pass output."""
    if total % 2 or total < 2:
        raise EcgkitError(f"The signal has {total} samples. Give an even number.")
    if not 0 <= levels <= (most := most_levels(total, q, redundancy)):
        raise EcgkitError(f"{levels} levels do not fit {total} samples. Choose 0 to {most}.")
    alpha, beta = scale_factors(q, redundancy)

    def even(share: float) -> int:
        return 2 * round(share * total / 2)

    return [(even(alpha**j), even(alpha ** (j + 1)), even(beta * alpha**j)) for j in range(levels)]


def tqwt(
    signal: ArrayLike, q: float = 1, redundancy: float = 3, levels: int = 6
) -> list[np.ndarray]:
    """Compute the tunable-Q wavelet transform (TQWT) of Selesnick (2011).

    Parameters
    ----------
    signal
        The signals, of shape (..., samples). The number of samples must be even.
    q
        The quality factor, at least 1. A higher one gives narrower bands, and wavelets that
        oscillate for longer.
    redundancy
        About how many coefficients the whole transform has for each sample. It is above 1.
    levels
        The number of high-pass bands. The wavelet of the last level must fit into the signal.

    Returns
    -------
    list of numpy.ndarray
        The high-pass band of each level, from the highest frequencies down, and then the remaining
        low-pass band. The coefficients lie along the last axis.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.features.tqwt import tqwt
    >>> [len(band) for band in tqwt(np.hanning(108), q=1, redundancy=3, levels=3)]
    [108, 72, 48, 32]
    """
    stages = _stages(np.atleast_1d(signal).shape[-1], q, redundancy, levels)
    spectrum, bands = rfft(signal, norm="ortho"), []
    for stage in stages:
        low_pass, high_pass = _filters(*stage)
        bands.append(irfft(spectrum[..., -len(high_pass) :] * high_pass, norm="ortho"))
        spectrum = spectrum[..., : len(low_pass)] * low_pass
    return [*bands, irfft(spectrum, norm="ortho")]


def inverse_tqwt(
    bands: Sequence[np.ndarray], length: int, q: float = 1, redundancy: float = 3
) -> np.ndarray:
    """Reconstruct a signal from its tunable-Q wavelet transform.

    Parameters
    ----------
    bands
        The list of bands that `tqwt` returned. You may change their values, but not their lengths.
    length
        The number of samples in the original signal.
    q, redundancy
        The same values that `tqwt` was given.

    Returns
    -------
    numpy.ndarray
        The signals, of shape (..., length).

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.features.tqwt import inverse_tqwt, tqwt
    >>> signal = np.hanning(128)
    >>> np.allclose(inverse_tqwt(tqwt(signal, q=2), 128, q=2), signal)
    True
    """
    stages = _stages(length, q, redundancy, len(bands) - 1)
    wanted = [*(high for _, _, high in stages), stages[-1][1] if stages else length]
    if [band.shape[-1] for band in bands] != wanted:
        raise EcgkitError("These bands do not fit. Give the length, Q and redundancy of `tqwt`.")
    spectrum = rfft(bands[-1], norm="ortho")
    for level, stage in reversed(list(enumerate(stages))):
        low_pass, high_pass = _filters(*stage)
        merged = np.zeros((*spectrum.shape[:-1], stage[0] // 2 + 1), complex)
        merged[..., : len(low_pass)] = spectrum * low_pass
        merged[..., -len(high_pass) :] += rfft(bands[level], norm="ortho") * high_pass
        spectrum = merged
    return np.asarray(irfft(spectrum, norm="ortho"))


class TunableQWavelets(TransformerMixin, BaseEstimator):
    """The coefficients of the deepest level of the tunable-Q wavelet transform (TQWT).

    Each row becomes that level's high-pass band, followed by its low-pass band.

    Parameters
    ----------
    q
        The quality factor, at least 1. A higher one gives narrower bands, and wavelets that
        oscillate for longer.
    redundancy
        About how many coefficients the whole transform has for each sample. It is above 1.
    levels
        The depth. Rows that are too short for it get the deepest level that fits.

    Attributes
    ----------
    levels_
        The depth that is used.

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.features import TunableQWavelets
    >>> x = load_beats(208, window=(54, 54)).x[:5]
    >>> TunableQWavelets(levels=3).fit_transform(x).shape  # 48 high-pass and 32 low-pass.
    (5, 80)
    """

    def __init__(self, q: float = 1, redundancy: float = 3, levels: int = 6) -> None:
        self.q = q
        self.redundancy = redundancy
        self.levels = levels

    def fit(self, X: ArrayLike, y: Any = None) -> Self:
        """Check the shape. Nothing is learned."""
        length = validate_data(self, X).shape[1]
        self.levels_ = min(self.levels, most_levels(length, self.q, self.redundancy))
        return self

    def transform(self, X: ArrayLike) -> np.ndarray:
        """One row of coefficients for each row. An odd row repeats its last sample."""
        check_is_fitted(self)
        return in_blocks(self._block, validate_data(self, X, reset=False))

    def _block(self, x: np.ndarray) -> np.ndarray:
        x = np.pad(x, ((0, 0), (0, x.shape[1] % 2)), mode="edge")
        return np.hstack(tqwt(x, self.q, self.redundancy, self.levels_)[-2:])

"""The scalogram: a continuous wavelet transform, drawn as an image."""

from __future__ import annotations

import numpy as np
import pywt
from numpy.typing import ArrayLike

from ecgkit.errors import EcgkitError
from ecgkit.features.pictures import Picture, averaging, require_counts

__all__ = ["Scalogram", "scalogram"]


def scalogram(beats: ArrayLike, scales: ArrayLike) -> np.ndarray:
    """Compute the continuous wavelet transform (CWT) with the Mexican-hat wavelet.

    The signal is treated as zero beyond its ends, so remove the baseline first.

    Parameters
    ----------
    beats
        The signals, of shape (..., samples).
    scales
        One or more scales in samples, each at least 1. A larger scale is a wider wavelet, which
        responds to lower frequencies.

    Returns
    -------
    numpy.ndarray
        The signed coefficients, of shape (..., scales, samples).

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.features.scalogram import scalogram
    >>> scalogram(np.hanning(100), scales=[2, 4, 8]).shape
    (3, 100)
    """
    scales = np.atleast_1d(scales)
    if not (scales.size and np.isfinite(scales).all() and scales.min() >= 1):
        raise EcgkitError("A scale is a width in samples. Give one or more, each at least 1.")
    coefficients, _ = pywt.cwt(np.asarray(beats, dtype=float), scales, "mexh", method="fft")
    return np.moveaxis(coefficients, 0, -2)


class Scalogram(Picture):
    """Each beat as an image of its continuous wavelet transform. See `scalogram`.

    Nothing is learned. `images` gives an array of shape (beats, height, width, 1), and `transform`
    flattens each image to a row.

    Parameters
    ----------
    smallest, largest
        The scales of the first and of the last row, in samples. They must be at least 1.
    height
        The number of scales. They are evenly spaced on a logarithmic axis.
    width
        The number of columns. Each row is averaged down to this length.

    Attributes
    ----------
    scales_
        The scale of each row in samples, from `smallest` to `largest`.

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.features import Scalogram
    >>> x = load_beats(208).x[:5]
    >>> picture = Scalogram(2, 16, height=4, width=40).fit(x)
    >>> picture.images(x).shape, picture.scales_.round().tolist()
    ((5, 4, 40, 1), [2.0, 4.0, 8.0, 16.0])
    """

    def __init__(
        self, smallest: float = 2, largest: float = 64, *, height: int = 24, width: int = 80
    ) -> None:
        self.smallest = smallest
        self.largest = largest
        self.height = height
        self.width = width

    def _prepare(self, length: int) -> None:
        require_counts(height=self.height, width=self.width)
        if not 1 <= self.smallest <= self.largest < np.inf:
            raise EcgkitError(
                f"The scales run from {self.smallest} to {self.largest}. "
                "Choose 1 <= smallest <= largest."
            )
        self.scales_ = np.geomspace(self.smallest, self.largest, self.height)
        # The transform is linear, so its answers to single samples form a matrix that does it.
        impulses, narrow = np.eye(length), averaging(length, self.width)
        rows = [scalogram(impulses, scale)[:, 0] @ narrow for scale in self.scales_]
        self.matrix_ = np.hstack(rows).astype(np.float32)

    def _draw(self, beats: np.ndarray) -> np.ndarray:
        return np.asarray(beats @ self.matrix_).reshape(len(beats), self.height, self.width, 1)

"""The scalogram: a continuous wavelet transform, drawn as an image."""

import numpy as np
import pywt
from numpy.typing import ArrayLike

from ecgkit.errors import EcgkitError
from ecgkit.features.pictures import Picture, averaging, require_counts

__all__ = ["Scalogram", "scalogram"]


def scalogram(beats: ArrayLike, scales: ArrayLike) -> np.ndarray:
    """The Mexican-hat transform, of shape (..., scales, samples). Scales are in samples.

    The signal counts as zero beyond its ends, so remove the baseline first.
    """
    scales = np.atleast_1d(scales)
    if not (scales.size and np.isfinite(scales).all() and scales.min() >= 1):
        raise EcgkitError("A scale is a width in samples. Give one or more, each at least 1.")
    coefficients, _ = pywt.cwt(np.asarray(beats, dtype=float), scales, "mexh", method="fft")
    return np.moveaxis(coefficients, 0, -2)


class Scalogram(Picture):
    """A `scalogram` of `height` scales in equal ratios, averaged down to `width` columns.

    Attributes
    ----------
    scales_ : each row's scale in samples, from `smallest` to `largest`.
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

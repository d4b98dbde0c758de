"""The recurrence plot: how far the signal's state at each moment is from that at every other."""

import numpy as np
from numpy.typing import ArrayLike

from ecgkit.errors import EcgkitError
from ecgkit.features.pictures import Picture, averaging, require_counts

__all__ = ["RecurrencePlot", "distances", "embed"]


def embed(beats: ArrayLike, dimension: int = 2, delay: int = 1) -> np.ndarray:
    """The states (x[t], x[t + delay], ...), of shape (..., moments, dimension)."""
    require_counts(dimension=dimension, delay=delay)
    beats = np.atleast_1d(beats)
    moments = beats.shape[-1] - (dimension - 1) * delay
    if moments < 1:
        raise EcgkitError(
            f"{dimension} samples, {delay} apart, do not fit in {beats.shape[-1]}. "
            "Lower the dimension or the delay."
        )
    return np.stack([beats[..., n * delay :][..., :moments] for n in range(dimension)], axis=-1)


def distances(states: ArrayLike) -> np.ndarray:
    """The Euclidean distance between every two states, of shape (..., moments, moments)."""
    axes = np.ascontiguousarray(np.moveaxis(np.asarray(states), -1, 0))
    return np.asarray(np.sqrt(sum((axis[..., None] - axis[..., None, :]) ** 2 for axis in axes)))


class RecurrencePlot(Picture):
    """The `distances` between `size` states, as a share of the largest. There is no threshold.

    Each state is the mean of a stretch of the `embed`ded beat. `delay` is in samples.
    """

    def __init__(self, dimension: int = 2, delay: int = 6, *, size: int = 64) -> None:
        self.dimension = dimension
        self.delay = delay
        self.size = size

    def _prepare(self, length: int) -> None:
        require_counts(size=self.size)
        moments = len(embed(np.zeros(length), self.dimension, self.delay))
        self.averaging_ = averaging(moments, self.size)

    def _draw(self, beats: np.ndarray) -> np.ndarray:
        # Without its offset a flat line is exactly zero, so rounding cannot draw a pattern.
        states = embed(beats - beats[:, :1], self.dimension, self.delay)
        plots = distances(self.averaging_.T @ states)
        largest = plots.max(axis=(1, 2), keepdims=True)
        return np.asarray(plots / np.where(largest > 0, largest, 1))[..., None]

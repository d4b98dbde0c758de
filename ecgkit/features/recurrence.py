"""The recurrence plot: how far the signal's state at each moment is from that at every other."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ecgkit.errors import EcgkitError
from ecgkit.features.pictures import Picture, averaging, require_counts

__all__ = ["RecurrencePlot", "distances", "embed"]


def embed(beats: ArrayLike, dimension: int = 2, delay: int = 1) -> np.ndarray:
    """Make the time-delay embedding of a signal: the states (x[t], x[t + delay], ...).

    Parameters
    ----------
    beats
        The signals, of shape (..., samples).
    dimension
        The number of samples in each state.
    delay
        The distance between the samples of a state, in samples.

    Returns
    -------
    numpy.ndarray
        The states, of shape (..., states, dimension). There are `samples - (dimension - 1) * delay`
        of them.

    Examples
    --------
    >>> from ecgkit.features.recurrence import embed
    >>> embed([0, 1, 2, 3, 4], dimension=2, delay=2).tolist()
    [[0, 2], [1, 3], [2, 4]]
    """
    require_counts(dimension=dimension, delay=delay)
    beats = np.atleast_1d(beats)
    n_states = beats.shape[-1] - (dimension - 1) * delay
    if n_states < 1:
        raise EcgkitError(
            f"{dimension} samples, {delay} apart, do not fit in {beats.shape[-1]}. "
            "Lower the dimension or the delay."
        )
    return np.stack([beats[..., n * delay :][..., :n_states] for n in range(dimension)], axis=-1)


def distances(states: ArrayLike) -> np.ndarray:
    """Compute the Euclidean distance between every two states.

    Parameters
    ----------
    states
        The states, of shape (..., states, dimension), as `embed` gives them.

    Returns
    -------
    numpy.ndarray
        The distance matrix, of shape (..., states, states).

    Examples
    --------
    >>> from ecgkit.features.recurrence import distances
    >>> distances([[0, 0], [3, 4]]).tolist()
    [[0.0, 5.0], [5.0, 0.0]]
    """
    axes = np.ascontiguousarray(np.moveaxis(np.asarray(states), -1, 0))
    return np.asarray(np.sqrt(sum((axis[..., None] - axis[..., None, :]) ** 2 for axis in axes)))


class RecurrencePlot(Picture):
    """Each beat as a recurrence plot: an image of the distances between its states.

    The `distances` are divided by the largest one, so they run from 0 to 1. There is no threshold,
    and nothing is learned. `images` gives an array of shape (beats, size, size, 1), and `transform`
    flattens each image to a row.

    Parameters
    ----------
    dimension
        The number of samples in each state of the time-delay embedding. See `embed`.
    delay
        The distance between the samples of a state, in samples.
    size
        The side of the image in pixels. The embedded beat is cut into this many stretches, and the
        mean of each stretch is one state.

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.features import RecurrencePlot
    >>> x = load_beats(208).x[:5]
    >>> images = RecurrencePlot(size=32).fit(x).images(x)
    >>> images.shape, float(images.max())
    ((5, 32, 32, 1), 1.0)
    """

    def __init__(self, dimension: int = 2, delay: int = 6, *, size: int = 64) -> None:
        self.dimension = dimension
        self.delay = delay
        self.size = size

    def _prepare(self, length: int) -> None:
        require_counts(size=self.size)
        n_states = len(embed(np.zeros(length), self.dimension, self.delay))
        self.averaging_ = averaging(n_states, self.size)

    def _draw(self, beats: np.ndarray) -> np.ndarray:
        # Without its offset a flat line is exactly zero, so rounding cannot draw a pattern.
        states = embed(beats - beats[:, :1], self.dimension, self.delay)
        plots = distances(self.averaging_.T @ states)
        largest = plots.max(axis=(1, 2), keepdims=True)
        return np.asarray(plots / np.where(largest > 0, largest, 1))[..., None]

"""What the transforms that turn a beat into an image have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from numbers import Integral
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from ecgkit.errors import EcgkitError
from ecgkit.features.blocks import in_blocks


def require_counts(**counts: object) -> None:
    """Refuse any of these settings that is not a whole number from 1 up."""
    for name, count in counts.items():
        if not isinstance(count, Integral) or count < 1:
            raise EcgkitError(f"{name} is {count!r}. Give a whole number, 1 or more.")


def averaging(length: int, width: int) -> np.ndarray:
    """The matrix that takes `length` samples to the means of `width` equal stretches."""
    edges = np.linspace(0, length, width + 1)
    covered = np.clip(edges - np.arange(length)[:, None], 0, 1)
    return np.asarray(np.diff(covered, axis=1) * width / length, np.float32)


class Picture(TransformerMixin, BaseEstimator, ABC):
    """A transformer from beats to images. Nothing is learned.

    `images` keeps their shape, for a convolutional network. `transform` flattens each to a row,
    for any other model.
    """

    @abstractmethod
    def _prepare(self, length: int) -> None:
        """Check the settings, and compute what depends only on the length of a beat."""

    @abstractmethod
    def _draw(self, beats: np.ndarray) -> np.ndarray: ...

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.transformer_tags.preserves_dtype = ["float32"]
        return tags

    def fit(self, X: ArrayLike, y: Any = None) -> Self:
        """Note the length of a beat."""
        self._prepare(validate_data(self, X).shape[1])
        return self

    def images(self, X: ArrayLike) -> np.ndarray:
        """Turn each beat into an image.

        Parameters
        ----------
        X
            The beats, of shape (beats, samples), with as many samples as in `fit`.

        Returns
        -------
        numpy.ndarray
            The images, of shape (beats, height, width, channels).
        """
        check_is_fitted(self)
        beats = validate_data(self, X, dtype=np.float32, reset=False)
        return in_blocks(self._draw, beats).astype(np.float32, copy=False)

    def transform(self, X: ArrayLike) -> np.ndarray:
        """Each beat's image, as one row."""
        images = self.images(X)
        return images.reshape(len(images), -1)

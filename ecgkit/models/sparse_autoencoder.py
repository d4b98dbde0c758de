"""Stacked sparse autoencoders, trained one layer at a time."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logit
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils import check_array, check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data

from ecgkit.errors import EcgkitError
from ecgkit.models.dense import Layer, fit_layers, forward, layer_sizes, random_layers, to_keras


class StackedSparseAutoencoder(TransformerMixin, BaseEstimator):
    """Sparse autoencoders, trained one layer at a time, that turn each row into a short code.

    Each layer learns to reconstruct the codes of the layer before it. A layer has sigmoid units and
    a linear decoder. Its loss is the squared error, as a fraction of its input's variance, plus a
    Kullback-Leibler (KL) sparsity penalty and weight decay.

    Parameters
    ----------
    hidden
        The number of units in each layer. The last is the size of the code.
    sparsity
        The target for the mean activation of each unit, between 0 and 1.
    sparsity_weight
        The factor of the sparsity penalty in the loss. With 0, there is no penalty.
    weight_decay
        The factor of the sum of squared weights in the loss (L2 regularisation).
    epochs
        The number of passes through the training rows, for each layer.
    batch_size
        The number of rows in each gradient step.
    learning_rate
        Adam's learning rate in the first epoch. It then falls towards zero along half a cosine.
    random_state
        The seed of the random numbers. With None, each fit gives a different result.

    Attributes
    ----------
    filters_
        The first layer's weights, of shape (units, samples): one waveform for each unit.
    histories_
        For each layer, the mean loss of each epoch.

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.models import StackedSparseAutoencoder
    >>> beats = load_beats(208, window=(90, 90))
    >>> autoencoder = StackedSparseAutoencoder((20, 8), epochs=1).fit(beats.x)
    >>> codes = autoencoder.transform(beats.x[:5])
    >>> codes.shape, autoencoder.inverse_transform(codes).shape
    ((5, 8), (5, 180))
    """

    def __init__(
        self,
        hidden: int | Sequence[int] = (100, 30),
        *,
        sparsity: float = 0.2,
        sparsity_weight: float = 0.001,
        weight_decay: float = 1e-6,
        epochs: int = 15,
        batch_size: int = 128,
        learning_rate: float = 0.005,
        random_state: int | None = 0,
    ) -> None:
        self.hidden = hidden
        self.sparsity = sparsity
        self.sparsity_weight = sparsity_weight
        self.weight_decay = weight_decay
        self.epochs = epochs
        self.batch_size = batch_size
        self.learning_rate = learning_rate
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        """Learn to reconstruct the rows of `X`. Labels are not used."""
        if not 0 < self.sparsity < 1 or self.sparsity_weight < 0:
            raise EcgkitError("Set sparsity between 0 and 1, and sparsity_weight to 0 or more.")
        x = validate_data(self, X, dtype=np.float32)
        rng = check_random_state(self.random_state)
        encoders, decoders, histories = [], [], []
        for depth, units in enumerate(layer_sizes(self.hidden), 1):
            encoder, decoder, history = self._fit_layer(x, units, rng, f"Autoencoder {depth}")
            encoders.append(encoder)
            decoders.append(decoder)
            histories.append(history)
            x = forward([encoder], x)
        self.encoders_, self.decoders_, self.histories_ = encoders, decoders[::-1], histories
        self.filters_ = encoders[0].weights.T
        return self

    def _fit_layer(
        self, x: np.ndarray, units: int, rng: np.random.RandomState, label: str
    ) -> tuple[Layer, Layer, list[float]]:
        # Centred and at unit variance, so that one setting suits every layer and every scaling.
        mean = x.mean(axis=0, dtype=np.float64).astype(np.float32)
        x = x - mean
        spread = float(np.sqrt(np.einsum("ij,ij->j", x, x).sum() / x.size)) or 1.0
        x /= spread
        start = random_layers((x.shape[1], units, x.shape[1]), ("sigmoid", "linear"), rng)
        start[0].bias[:] = logit(self.sparsity)
        (encoder, decoder), history = fit_layers(
            start,
            x,
            x,
            weight_decay=self.weight_decay,
            sparsity=(self.sparsity, self.sparsity_weight),
            epochs=self.epochs,
            batch_size=self.batch_size,
            learning_rate=self.learning_rate,
            seed=rng.randint(2**31 - 1),
            label=label,
        )
        # Fold the centring into the weights, so that the layers work on the input as it is.
        weights = encoder.weights / spread
        return (
            Layer(weights, encoder.bias - mean @ weights, "sigmoid"),
            Layer(decoder.weights * spread, decoder.bias * spread + mean, "linear"),
            history,
        )

    def transform(self, X: ArrayLike) -> np.ndarray:
        """The code of each row."""
        check_is_fitted(self)
        x = validate_data(self, X, dtype=(np.float64, np.float32), reset=False)
        return forward(self.encoders_, x)

    def inverse_transform(self, X: ArrayLike) -> np.ndarray:
        """The reconstruction of each row from its code."""
        check_is_fitted(self)
        return forward(self.decoders_, check_array(X))

    def to_keras(self) -> Any:
        """A Keras model with the trained weights, whose output is that of `transform`."""
        check_is_fitted(self)
        return to_keras(self.encoders_)

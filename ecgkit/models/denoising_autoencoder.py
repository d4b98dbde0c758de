"""An autoencoder that learns to reconstruct clean rows from corrupted ones."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logit
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils import check_array, check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data

from ecgkit.errors import EcgkitError, require_choice
from ecgkit.features.blocks import in_blocks
from ecgkit.models.dense import Layer, fit_layers, forward, layer_sizes, random_layers, to_keras


@dataclass(frozen=True, eq=False)
class _Inputs:
    """Rows that are standardised, and corrupted afresh, whenever a batch is taken."""

    x: np.ndarray
    mean: np.ndarray
    spread: float
    noise: float
    rng: np.random.Generator

    @property
    def shape(self) -> tuple[int, ...]:
        return self.x.shape

    def __len__(self) -> int:
        return len(self.x)

    def __getitem__(self, rows: np.ndarray) -> np.ndarray:
        batch = (self.x[rows] - self.mean) / self.spread
        if self.noise:
            batch += self.noise * self.rng.standard_normal(batch.shape, np.float32)
        return np.asarray(batch)


def _variances(x: np.ndarray) -> np.ndarray:
    """Of each column. A few at a time, since NumPy makes a copy of all that it is given."""
    return in_blocks(lambda columns: columns.var(axis=1), x.T, 32)


class DenoisingAutoencoder(TransformerMixin, BaseEstimator):
    """An autoencoder that removes noise from each row, or turns the row into a code.

    `fit(X)` adds noise to the rows itself, so it works on any beats and in any pipeline.
    `fit(noisy, clean=clean)` learns from pairs of noisy and clean rows instead.

    Parameters
    ----------
    hidden
        The number of units in each ReLU layer of the encoder. The last layer is the code. The
        decoder has the same layers in reverse order.
    noise
        The standard deviation of the Gaussian noise that `fit(X)` adds, as a fraction of the
        standard deviation of the rows. With 0, this is a plain autoencoder.
    output : {"beat", "code"}
        What `transform` returns: the denoised row, or its code.
    activation : {"linear", "sigmoid"}
        The activation function of the last layer. "sigmoid" needs rows that are scaled from 0 to 1.
    epochs
        The number of passes through the training rows.
    batch_size
        The number of rows in each gradient step.
    learning_rate
        Adam's learning rate in the first epoch. It then falls towards zero along half a cosine.
    random_state
        The seed of the random numbers. With None, each fit gives a different result.

    Attributes
    ----------
    history_
        The mean squared error of each epoch.

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.models import DenoisingAutoencoder
    >>> beats = load_beats(208, window=(90, 90))
    >>> autoencoder = DenoisingAutoencoder(16, epochs=2).fit(beats.x)
    >>> autoencoder.transform(beats.x[:5]).shape
    (5, 180)
    >>> autoencoder.set_params(output="code").transform(beats.x[:5]).shape
    (5, 16)
    """

    def __init__(
        self,
        hidden: int | Sequence[int] = (126,),
        *,
        noise: float = 0.5,
        output: str = "beat",
        activation: str = "linear",
        epochs: int = 20,
        batch_size: int = 128,
        learning_rate: float = 0.002,
        random_state: int | None = 0,
    ) -> None:
        self.hidden = hidden
        self.noise = noise
        self.output = output
        self.activation = activation
        self.epochs = epochs
        self.batch_size = batch_size
        self.learning_rate = learning_rate
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: object = None, clean: ArrayLike | None = None) -> Self:
        """Learn to reconstruct `clean` from `X`, or `X` from a noisy copy of itself.

        Parameters
        ----------
        X
            The input, of shape (rows, samples).
        y
            Not used.
        clean
            The target for each row, of the same shape as `X`. If it is given, no noise is added.
        """
        require_choice("output", self.output, ("beat", "code"))
        require_choice("activation", self.activation, ("linear", "sigmoid"))
        if not self.noise >= 0:
            raise EcgkitError(f"noise is {self.noise}. Give 0 or more, such as 0.5.")
        x = validate_data(self, X, dtype=np.float32)
        target = x if clean is None else check_array(clean, dtype=np.float32)
        if target.shape != x.shape:
            raise EcgkitError(
                f"X has shape {x.shape} and clean {target.shape}. Give a clean row for each row."
            )
        if self.activation == "sigmoid" and not -1e-6 <= target.min() <= target.max() <= 1 + 1e-6:
            raise EcgkitError('A sigmoid gives only 0..1. Scale the beats, or use "linear".')

        rng = check_random_state(self.random_state)
        seed = rng.randint(2**31 - 1)
        mean = x.mean(axis=0, dtype=np.float64).astype(np.float32)
        spread = float(np.sqrt(_variances(x).mean())) or 1.0
        noise = self.noise if clean is None else 0
        inputs: Any = _Inputs(x, mean, spread, noise, np.random.default_rng([seed, 1]))
        # A linear output learns the standardised target, so that the rows' unit does not matter.
        shift, stretch = (mean, spread) if self.activation == "linear" else (0 * mean, 1.0)
        if self.activation == "linear":
            target = (target - shift) / stretch
        (first, *middle, last), history = fit_layers(
            self._starting_layers(target, rng),
            inputs,
            target,
            epochs=self.epochs,
            batch_size=self.batch_size,
            learning_rate=self.learning_rate,
            seed=seed,
            label="Training the autoencoder",
        )
        # Fold the standardising into the weights, so that the layers work on rows as they are.
        weights = first.weights / spread
        self.layers_ = [
            Layer(weights, first.bias - mean @ weights, "relu"),
            *middle,
            Layer(last.weights * stretch, last.bias * stretch + shift, self.activation),
        ]
        self.history_ = [loss * stretch**2 for loss in history]
        return self

    def _starting_layers(self, target: np.ndarray, rng: np.random.RandomState) -> list[Layer]:
        hidden, width = layer_sizes(self.hidden), target.shape[1]
        sizes = (width, *hidden, *hidden[-2::-1], width)
        layers = random_layers(sizes, ["relu"] * (len(sizes) - 2) + [self.activation], rng)
        if self.activation == "sigmoid":
            layers[-1].bias[:] = logit(target.mean(axis=0).clip(0.01, 0.99))
        return layers

    def transform(self, X: ArrayLike) -> np.ndarray:
        """Each row denoised, or its code."""
        check_is_fitted(self)
        x = validate_data(self, X, dtype=(np.float64, np.float32), reset=False)
        return forward(self._used_layers(), x)

    def _used_layers(self) -> list[Layer]:
        return self.layers_[: len(self.layers_) // 2 if self.output == "code" else None]

    def to_keras(self) -> Any:
        """A Keras model with the trained weights, whose output is that of `transform`."""
        check_is_fitted(self)
        return to_keras(self._used_layers())

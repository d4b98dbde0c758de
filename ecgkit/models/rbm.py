"""A restricted Boltzmann machine, trained by contrastive divergence.

scikit-learn's BernoulliRBM has neither Gaussian inputs nor a choice of Gibbs steps.
"""

from __future__ import annotations

from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data

from ecgkit._runtime.progress import Learned, report_epoch, track
from ecgkit.errors import EcgkitError, require_choice

INITIAL_STD = 0.1
MOMENTUM = 0.9
WATCHED_ROWS = 2000


class RBM(TransformerMixin, BaseEstimator):
    """A restricted Boltzmann machine with binary hidden units, trained by contrastive divergence.

    It learns without labels. `transform` gives the probability that each hidden unit is on.

    Parameters
    ----------
    hidden
        The number of hidden units.
    visible : {"binary", "gaussian"}
        The kind of visible unit. Use "binary" for inputs from 0 to 1, and "gaussian" for
        standardised real values.
    epochs
        The number of passes through the training rows.
    gibbs_steps
        The number of Gibbs sampling steps in contrastive divergence: the k of CD-k.
    batch_size
        The largest number of rows in a gradient step.
    learning_rate
        The size of a gradient step. The steps have a momentum of 0.9.
    random_state
        The seed of the random numbers. With None, each fit gives a different result.

    Attributes
    ----------
    weights_
        The weights, of shape (visible units, hidden units).
    visible_bias_, hidden_bias_
        The bias of each unit.
    history_
        The mean squared reconstruction error after each epoch, on up to 2,000 rows.

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.models import RBM
    >>> beats = load_beats(208, window=(90, 90), scaling="minmax")
    >>> rbm = RBM(16, epochs=2).fit(beats.x)
    >>> hidden = rbm.transform(beats.x[:5])
    >>> hidden.shape, rbm.inverse_transform(hidden).shape
    ((5, 16), (5, 180))
    """

    def __init__(
        self,
        hidden: int = 100,
        *,
        visible: str = "binary",
        epochs: int = 5,
        gibbs_steps: int = 1,
        batch_size: int = 64,
        learning_rate: float = 0.01,
        random_state: int | None = 0,
    ) -> None:
        self.hidden = hidden
        self.visible = visible
        self.epochs = epochs
        self.gibbs_steps = gibbs_steps
        self.batch_size = batch_size
        self.learning_rate = learning_rate
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike | None = None) -> Self:
        """Learn the rows of `X`. Labels are not used."""
        x = validate_data(self, X, dtype=np.float32)
        self._check_settings(x)
        rng = np.random.default_rng(check_random_state(self.random_state).randint(2**31 - 1))
        shape = x.shape[1], self.hidden
        self.weights_ = rng.normal(0, INITIAL_STD, shape).astype(np.float32)
        self.visible_bias_, self.hidden_bias_ = (np.zeros(units, np.float32) for units in shape)
        parameters = self.weights_, self.visible_bias_, self.hidden_bias_
        velocities = [np.zeros_like(parameter) for parameter in parameters]
        self.history_: list[float] = []
        watched = x[:: -(-len(x) // WATCHED_ROWS)]

        def snapshot() -> Learned:
            reconstruction = self._visible_means(self._hidden_probabilities(x[:1]))[0]
            return self.weights_.copy(), (x[0], reconstruction)

        for _ in track(range(self.epochs), "Pretraining"):
            batches = np.array_split(rng.permutation(len(x)), -(-len(x) // self.batch_size))
            with np.errstate(over="ignore", invalid="ignore"):  # Reported below, in words.
                for rows in batches:
                    gradients = self.gradient(x[rows], rng)
                    for parameter, velocity, gradient in zip(
                        parameters, velocities, gradients, strict=True
                    ):
                        velocity *= MOMENTUM
                        gradient *= self.learning_rate
                        velocity += gradient
                        parameter += velocity
                errors = watched - self._visible_means(self._hidden_probabilities(watched))
                self.history_.append(float(np.mean(errors**2)))
            if not np.isfinite(self.history_[-1]):
                raise EcgkitError("The RBM diverged. Scale the inputs, or lower the learning rate.")
            report_epoch("Pretraining", self.history_, self.epochs, snapshot)
        return self

    def _check_settings(self, x: np.ndarray) -> None:
        require_choice("kind of visible unit", self.visible, ("binary", "gaussian"))
        counts = self.hidden, self.epochs, self.gibbs_steps, self.batch_size
        if min(counts) < 1 or not self.learning_rate > 0:
            raise EcgkitError(
                "Set hidden, epochs, gibbs_steps and batch_size to 1 or more, and learning_rate "
                "above 0."
            )
        slack = 1e-4  # A scaler's rounding can overshoot.
        if self.visible == "binary" and (x.min() < -slack or x.max() > 1 + slack):
            raise EcgkitError(
                "Binary visible units need inputs from 0 to 1. Scale them so, or standardise them "
                'and set visible="gaussian".'
            )

    def gradient(
        self, batch: np.ndarray, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Estimate the gradient of the log-likelihood by contrastive divergence (CD-k).

        Parameters
        ----------
        batch
            The input, of shape (rows, visible units).
        rng
            The random generator for Gibbs sampling.

        Returns
        -------
        weights, visible_bias, hidden_bias
            The gradient for each of these parameters, in that parameter's shape.
        """
        # The hidden probabilities of the positive phase (data) and of the negative phase.
        positive = negative = self._hidden_probabilities(batch)
        for _ in range(self.gibbs_steps):
            reconstruction = self._visible_means(_sample_bernoulli(negative, rng))
            if self.visible == "binary":
                reconstruction = _sample_bernoulli(reconstruction, rng)
            else:
                reconstruction += rng.standard_normal(reconstruction.shape, dtype=np.float32)
            negative = self._hidden_probabilities(reconstruction)
        weights = batch.T @ positive
        weights -= reconstruction.T @ negative
        weights /= len(batch)
        return weights, (batch - reconstruction).mean(axis=0), (positive - negative).mean(axis=0)

    def transform(self, X: ArrayLike) -> np.ndarray:
        """The probability that each hidden unit is on."""
        check_is_fitted(self)
        return self._hidden_probabilities(
            validate_data(self, X, dtype=(np.float64, np.float32), reset=False)
        )

    def inverse_transform(self, X: ArrayLike) -> np.ndarray:
        """The reconstruction: the mean of the visible units, given rows of hidden units."""
        check_is_fitted(self)
        return self._visible_means(np.asarray(X))

    def _hidden_probabilities(self, visible: np.ndarray) -> np.ndarray:
        return _sigmoid(visible @ self.weights_ + self.hidden_bias_)

    def _visible_means(self, hidden: np.ndarray) -> np.ndarray:
        pre_activation = hidden @ self.weights_.T + self.visible_bias_
        return np.asarray(_sigmoid(pre_activation) if self.visible == "binary" else pre_activation)


def _sigmoid(pre_activation: np.ndarray) -> np.ndarray:
    """Overwrites `pre_activation`. NumPy's tanh is vectorised, and SciPy's expit is not."""
    pre_activation *= 0.5
    np.tanh(pre_activation, out=pre_activation)
    pre_activation *= 0.5
    pre_activation += 0.5
    return pre_activation


def _sample_bernoulli(probabilities: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    return (rng.random(probabilities.shape, dtype=np.float32) < probabilities).astype(np.float32)

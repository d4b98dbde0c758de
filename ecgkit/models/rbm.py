"""A restricted Boltzmann machine, trained by contrastive divergence.

scikit-learn's BernoulliRBM has neither Gaussian inputs nor a choice of Gibbs steps.
"""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data

from ecgkit.errors import EcgkitError, require_choice
from ecgkit.progress import Learned, report_epoch, track

STARTING_SPREAD = 0.1
MOMENTUM = 0.9
WATCHED_ROWS = 2000


class RBM(TransformerMixin, BaseEstimator):
    """Binary hidden units over visible units. `transform` gives the hidden probabilities.

    Parameters
    ----------
    visible : "binary" for inputs from 0 to 1, or "gaussian" for standardised real values.
    gibbs_steps : the k of CD-k.

    Attributes
    ----------
    weights_ : one row for each visible unit, and one column for each hidden unit.
    visible_bias_, hidden_bias_ : one for each unit.
    history_ : the mean squared error of reconstruction after each epoch, on up to 2,000 rows.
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
        self.weights_ = rng.normal(0, STARTING_SPREAD, shape).astype(np.float32)
        self.visible_bias_, self.hidden_bias_ = (np.zeros(units, np.float32) for units in shape)
        parameters = self.weights_, self.visible_bias_, self.hidden_bias_
        speeds = [np.zeros_like(parameter) for parameter in parameters]
        self.history_: list[float] = []
        watched = x[:: -(-len(x) // WATCHED_ROWS)]

        def look() -> Learned:
            return self.weights_.copy(), (x[0], self._down(self._up(x[:1]))[0])

        for _ in track(range(self.epochs), "Pretraining"):
            batches = np.array_split(rng.permutation(len(x)), -(-len(x) // self.batch_size))
            with np.errstate(over="ignore", invalid="ignore"):  # Reported below, in words.
                for rows in batches:
                    slopes = self.gradient(x[rows], rng)
                    for parameter, speed, slope in zip(parameters, speeds, slopes, strict=True):
                        speed *= MOMENTUM
                        slope *= self.learning_rate
                        speed += slope
                        parameter += speed
                errors = watched - self._down(self._up(watched))
                self.history_.append(float(np.mean(errors**2)))
            if not np.isfinite(self.history_[-1]):
                raise EcgkitError("The RBM diverged. Scale the inputs, or lower the learning rate.")
            report_epoch("Pretraining", self.history_, self.epochs, look)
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
        """CD-k's estimate of the log-likelihood's slope: for weights, visible and hidden biases."""
        seen = dreamt = self._up(batch)
        for _ in range(self.gibbs_steps):
            dream = self._down(_toss(dreamt, rng))
            if self.visible == "binary":
                dream = _toss(dream, rng)
            else:
                dream += rng.standard_normal(dream.shape, dtype=np.float32)
            dreamt = self._up(dream)
        weights = batch.T @ seen
        weights -= dream.T @ dreamt
        weights /= len(batch)
        return weights, (batch - dream).mean(axis=0), (seen - dreamt).mean(axis=0)

    def transform(self, X: ArrayLike) -> np.ndarray:
        """The probability that each hidden unit is on."""
        check_is_fitted(self)
        return self._up(validate_data(self, X, dtype=(np.float64, np.float32), reset=False))

    def inverse_transform(self, X: ArrayLike) -> np.ndarray:
        """The mean of the visible units, given these hidden ones."""
        check_is_fitted(self)
        return self._down(np.asarray(X))

    def _up(self, visible: np.ndarray) -> np.ndarray:
        return _sigmoid(visible @ self.weights_ + self.hidden_bias_)

    def _down(self, hidden: np.ndarray) -> np.ndarray:
        drive = hidden @ self.weights_.T + self.visible_bias_
        return np.asarray(_sigmoid(drive) if self.visible == "binary" else drive)


def _sigmoid(drive: np.ndarray) -> np.ndarray:
    """Overwrites `drive`. NumPy's tanh is vectorised, and SciPy's expit is not."""
    drive *= 0.5
    np.tanh(drive, out=drive)
    drive *= 0.5
    drive += 0.5
    return drive


def _toss(probabilities: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    return (rng.random(probabilities.shape, dtype=np.float32) < probabilities).astype(np.float32)

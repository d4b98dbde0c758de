"""Long short-term memory networks. Keras trains them, NumPy runs them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import softmax
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import check_random_state
from sklearn.utils.class_weight import compute_sample_weight
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from ecgkit.errors import EcgkitError
from ecgkit.features.blocks import in_blocks
from ecgkit.models.base import MostProbableMixin
from ecgkit.models.dense import layer_sizes, random_layers
from ecgkit.models.training import train

__all__ = ["LSTMClassifier"]

ROWS_AT_ONCE = 512
SMALLEST_STD = 1e-6


class Cell(NamedTuple):
    """One direction of one layer. Columns: input gate, forget gate, candidate, output gate."""

    kernel: np.ndarray
    recurrent: np.ndarray
    bias: np.ndarray

    def read(self, sequences: np.ndarray) -> np.ndarray:
        """The hidden state after each step, by row, step and unit."""
        units = len(self.recurrent)
        hidden = cell_state = np.zeros((len(sequences), units), sequences.dtype)
        states = []
        for step in np.swapaxes(sequences, 0, 1):
            sums = step @ self.kernel + hidden @ self.recurrent + self.bias
            # The sigmoid by way of tanh, which NumPy computes several times faster.
            input_gate, forget_gate, _, output_gate = np.split((1 + np.tanh(sums / 2)) / 2, 4, 1)
            candidate = np.tanh(sums[:, 2 * units : 3 * units])
            cell_state = forget_gate * cell_state + input_gate * candidate
            hidden = output_gate * np.tanh(cell_state)
            states.append(hidden)
        return np.stack(states, axis=1)


class LSTMClassifier(MostProbableMixin, ClassifierMixin, BaseEstimator):
    """A long short-term memory (LSTM) network that reads each row as a sequence.

    It has LSTM layers, the mean of the last layer's hidden states over time, and a softmax.

    Parameters
    ----------
    hidden
        The number of units in each layer, for each direction. A single number gives one layer.
    channels
        How many neighbouring columns make one time step. Zeros fill up the last step.
    bidirectional
        Whether each layer also reads the sequence backwards.
    epochs
        The number of passes through the training rows.
    batch_size
        The number of rows in each gradient step.
    learning_rate
        Adam's learning rate in the first epoch. It then falls towards zero along half a cosine.
    class_weight
        How much each class counts in the loss. With None all rows count equally, "balanced" weights
        each class by the inverse of its frequency, and a dict gives a weight for each label.
    random_state
        The seed of the random numbers. With None, each fit gives a different result.

    Attributes
    ----------
    classes_
        The sorted class labels.
    weights_
        Every array of the network, in Keras's order.
    cells_
        For each layer its forward `Cell`, and then its backward one if it has one.
    history_
        The mean loss of each epoch.

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.models import LSTMClassifier
    >>> beats = load_beats(208, window=(90, 90))
    >>> lstm = LSTMClassifier(4, channels=18, epochs=1).fit(beats.x[:128], beats.labels[:128])
    >>> lstm.states(beats.x[:5]).shape  # Beats, time steps, units.
    (5, 10, 4)
    """

    def __init__(
        self,
        hidden: int | Sequence[int] = (32,),
        *,
        channels: int = 8,
        bidirectional: bool = False,
        epochs: int = 10,
        batch_size: int = 64,
        learning_rate: float = 0.01,
        class_weight: str | dict[Any, float] | None = None,
        random_state: int | None = 0,
    ) -> None:
        self.hidden = hidden
        self.channels = channels
        self.bidirectional = bidirectional
        self.epochs = epochs
        self.batch_size = batch_size
        self.learning_rate = learning_rate
        self.class_weight = class_weight
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Train on rows `X` with labels `y`. Each channel is standardised first."""
        import keras

        if not isinstance(self.channels, int | np.integer) or self.channels < 1:
            raise EcgkitError(f"channels is {self.channels!r}. Give a whole number, 1 or more.")
        x, labels = validate_data(self, X, y, dtype=np.float32)
        check_classification_targets(labels)
        self.classes_, targets = np.unique(labels, return_inverse=True)
        steps = self._steps(x)
        self.mean_ = steps.mean(axis=(0, 1), dtype=float).astype(np.float32)
        spread = steps.std(axis=(0, 1), dtype=float).astype(np.float32)
        self.spread_ = np.where(spread > SMALLEST_STD, spread, np.float32(1))
        rng = check_random_state(self.random_state)
        model = self.keras_model(steps.shape[1])
        model.set_weights(_starting_weights(model.get_weights(), rng))
        shape = steps.shape[1:], layer_sizes(self.hidden), self.bidirectional, len(self.classes_)
        self.history_ = train(
            model,
            (steps - self.mean_) / self.spread_,
            targets,
            loss=keras.losses.SparseCategoricalCrossentropy(from_logits=True),
            epochs=self.epochs,
            batch_size=self.batch_size,
            learning_rate=self.learning_rate,
            sample_weight=compute_sample_weight(self.class_weight, labels),
            seed=rng.randint(2**31 - 1),
            label="Training the LSTM",
            share=("lstm", *shape),
        )
        self.weights_ = [np.array(values) for values in model.get_weights()]
        return self

    def keras_model(self, steps: int) -> Any:
        """Build the same network in Keras, with all kernels zero. Call `fit` first.

        Parameters
        ----------
        steps
            The number of time steps in a sequence.

        Returns
        -------
        keras.Sequential
            A model from standardised sequences, as `sequences` gives them, to logits. Load the
            trained weights into it with `set_weights(lstm.weights_)`.
        """
        import keras

        # Zeros, since JAX would compile a random start for each shape.
        zeros = {"kernel_initializer": "zeros", "recurrent_initializer": "zeros"}
        layers = [keras.Input((steps, self.channels))]
        for units in layer_sizes(self.hidden):
            layer = keras.layers.LSTM(units, return_sequences=True, **zeros)
            layers.append(keras.layers.Bidirectional(layer) if self.bidirectional else layer)
        output = keras.layers.Dense(len(self.classes_), kernel_initializer="zeros")
        return keras.Sequential([*layers, keras.layers.GlobalAveragePooling1D(), output])

    @property
    def cells_(self) -> list[list[Cell]]:
        cells = [Cell(*self.weights_[at : at + 3]) for at in range(0, len(self.weights_) - 2, 3)]
        ways = 2 if self.bidirectional else 1
        return [cells[at : at + ways] for at in range(0, len(cells), ways)]

    def _steps(self, x: np.ndarray) -> np.ndarray:
        padded = np.pad(x, ((0, 0), (0, -x.shape[1] % self.channels)))
        return padded.reshape(len(x), -1, self.channels)

    def sequences(self, X: ArrayLike) -> np.ndarray:
        """The standardised input of the first layer, of shape (rows, steps, channels)."""
        check_is_fitted(self)
        x = validate_data(self, X, dtype=(np.float64, np.float32), reset=False)
        return np.asarray((self._steps(x) - self.mean_) / self.spread_)

    def states(self, X: ArrayLike) -> np.ndarray:
        """The last layer's hidden states, of shape (rows, steps, units), forward units first."""
        return self._states(self.sequences(X))

    def _states(self, values: np.ndarray) -> np.ndarray:
        for forward, *backward in self.cells_:
            reverse = [cell.read(values[:, ::-1])[:, ::-1] for cell in backward]
            values = np.concatenate([forward.read(values), *reverse], axis=2)
        return values

    def predict_proba(self, X: ArrayLike) -> np.ndarray:
        """Each row's probability of each of `classes_`."""
        sequences = self.sequences(X)
        means = in_blocks(lambda part: self._states(part).mean(axis=1), sequences, ROWS_AT_ONCE)
        kernel, bias = self.weights_[-2:]
        return np.asarray(softmax((means @ kernel + bias).astype(float), axis=1))


def _starting_weights(blank: list[np.ndarray], rng: np.random.RandomState) -> list[np.ndarray]:
    """Glorot's uniform kernels. The biases stay as Keras sets them: 1 for the forget gates."""
    return [
        random_layers(values.shape, ["linear"], rng)[0].weights if values.ndim == 2 else values
        for values in blank
    ]

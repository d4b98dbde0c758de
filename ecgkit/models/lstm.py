"""Long short-term memory networks. Keras trains them, NumPy runs them."""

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
SMALLEST_SPREAD = 1e-6


class Cell(NamedTuple):
    """One direction of one layer. Columns: input gate, forget gate, candidate, output gate."""

    kernel: np.ndarray
    recurrent: np.ndarray
    bias: np.ndarray

    def read(self, sequences: np.ndarray) -> np.ndarray:
        """The hidden state after each step, by row, step and unit."""
        units = len(self.recurrent)
        hidden = memory = np.zeros((len(sequences), units), sequences.dtype)
        states = []
        for step in np.swapaxes(sequences, 0, 1):
            sums = step @ self.kernel + hidden @ self.recurrent + self.bias
            # The sigmoid by way of tanh, which NumPy computes several times faster.
            write, keep, _, show = np.split((1 + np.tanh(sums / 2)) / 2, 4, axis=1)
            memory = keep * memory + write * np.tanh(sums[:, 2 * units : 3 * units])
            hidden = show * np.tanh(memory)
            states.append(hidden)
        return np.stack(states, axis=1)


class LSTMClassifier(MostProbableMixin, ClassifierMixin, BaseEstimator):
    """LSTM layers, the mean of their states over time, and a softmax.

    Parameters
    ----------
    hidden : the units of each layer, in each direction.
    channels : how many neighbouring columns make one step. Zeros fill up the last step.
    bidirectional : whether each layer also reads backwards.
    class_weight : None, "balanced", or a weight for each label.

    Attributes
    ----------
    weights_ : every array of the network, in Keras's order.
    cells_ : for each layer its forward `Cell`, and its backward one if it has one.
    history_ : the mean loss of each epoch.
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
        self.spread_ = np.where(spread > SMALLEST_SPREAD, spread, np.float32(1))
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
        """The network in Keras, with all weights zero. It takes standardised sequences."""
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
        """What the first layer reads: standardised values by row, step and channel."""
        check_is_fitted(self)
        x = validate_data(self, X, dtype=(np.float64, np.float32), reset=False)
        return np.asarray((self._steps(x) - self.mean_) / self.spread_)

    def states(self, X: ArrayLike) -> np.ndarray:
        """The last layer's hidden states by row, step and unit. Forward units come first."""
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

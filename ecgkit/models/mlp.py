"""A multilayer perceptron."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import softmax
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import check_random_state
from sklearn.utils.class_weight import compute_sample_weight
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from ecgkit.models.base import MostProbableMixin
from ecgkit.models.dense import (
    Layer,
    fit_layers,
    forward,
    layer_sizes,
    random_layers,
    resized,
    to_keras,
)

# A narrower layer of ReLUs is trained at this width, so that all such networks share one compiled
# step. The extra units have zero weights, so they give nothing and get no gradient.
SHARED_WIDTH = 40
# Rows times epochs. A longer training gains little, and would magnify the change in rounding.
MOST_SHARED_WORK = 800_000


class MLP(MostProbableMixin, ClassifierMixin, BaseEstimator):
    """A multilayer perceptron: dense layers and a softmax, trained with Adam on the cross-entropy.

    Parameters
    ----------
    hidden
        The number of units in each hidden layer. A single number gives one layer.
    activation : {"relu", "sigmoid", "tanh", "linear"}
        The activation function of the hidden layers.
    epochs
        The number of passes through the training rows.
    batch_size
        The number of rows in each gradient step.
    learning_rate
        Adam's learning rate in the first epoch.
    anneal
        Whether the learning rate falls towards zero along half a cosine.
    weight_decay
        The factor of the sum of squared weights in the loss (L2 regularisation).
    class_weight
        How much each class counts in the loss. With None all rows count equally, "balanced" weights
        each class by the inverse of its frequency, and a dict gives a weight for each label.
    random_state
        The seed of the random numbers. With None, each fit gives a different result.

    Attributes
    ----------
    classes_
        The sorted class labels.
    layers_
        The layers in order. Each has `weights` of shape (inputs, units), `bias` and `activation`.
    history_
        The mean loss of each epoch.

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.models import MLP
    >>> beats = load_beats(208, window=(90, 90))
    >>> mlp = MLP(20, epochs=2).fit(beats.x, beats.labels)
    >>> mlp.layers_[0].weights.shape, mlp.predict(beats.x[:5]).shape
    ((180, 20), (5,))
    """

    def __init__(
        self,
        hidden: int | Sequence[int] = (40,),
        *,
        activation: str = "relu",
        epochs: int = 30,
        batch_size: int = 128,
        learning_rate: float = 0.01,
        anneal: bool = True,
        weight_decay: float = 0.0,
        class_weight: str | dict[Any, float] | None = None,
        random_state: int | None = 0,
    ) -> None:
        self.hidden = hidden
        self.activation = activation
        self.epochs = epochs
        self.batch_size = batch_size
        self.learning_rate = learning_rate
        self.anneal = anneal
        self.weight_decay = weight_decay
        self.class_weight = class_weight
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Train on rows `X` with labels `y`."""
        x, labels = validate_data(self, X, y, dtype=np.float32)
        check_classification_targets(labels)
        self.classes_, targets = np.unique(labels, return_inverse=True)
        rng = check_random_state(self.random_state)
        weighted = self.class_weight is not None
        start = self._starting_layers(x, rng)
        units = len(start[0].bias)
        is_narrow = len(start) == 2 and start[0].activation == "relu" and units < SHARED_WIDTH
        widened = is_narrow and len(x) * self.epochs <= MOST_SHARED_WORK
        fitted, self.history_ = fit_layers(
            resized(start, SHARED_WIDTH) if widened else start,
            x,
            targets,
            weight_decay=self.weight_decay,
            epochs=self.epochs,
            batch_size=self.batch_size,
            learning_rate=self.learning_rate,
            anneal=self.anneal,
            sample_weight=compute_sample_weight(self.class_weight, labels) if weighted else None,
            seed=rng.randint(2**31 - 1),
            label="Training the classifier",
        )
        self.layers_ = resized(fitted, units) if widened else fitted
        return self

    def _starting_layers(self, x: np.ndarray, rng: np.random.RandomState) -> list[Layer]:
        hidden = layer_sizes(self.hidden)
        sizes = (x.shape[1], *hidden, len(self.classes_))
        return random_layers(sizes, [self.activation] * len(hidden) + ["linear"], rng)

    def predict_proba(self, X: ArrayLike) -> np.ndarray:
        """Each row's probability of each of `classes_`."""
        check_is_fitted(self)
        x = validate_data(self, X, dtype=(np.float64, np.float32), reset=False)
        return np.asarray(softmax(forward(self.layers_, x).astype(float), axis=1))

    def to_keras(self) -> Any:
        """A Keras model with the trained weights, whose output is that of `predict_proba`."""
        check_is_fitted(self)
        return to_keras(self.layers_, last="softmax")

"""A function that builds a Keras model, as a scikit-learn classifier."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import softmax
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from ecgkit.errors import EcgkitError
from ecgkit.models.base import MostProbableMixin, global_seed
from ecgkit.models.convnet import in_batches
from ecgkit.models.training import FitTrainer, run_epochs

Build = Callable[..., Any]
USAGE = "Give a function build(n_inputs, n_classes) that returns a Keras model."


class KerasClassifier(MostProbableMixin, ClassifierMixin, BaseEstimator):
    """Trains what `build(n_inputs, n_classes, **options)` returns, with Keras's own `fit`.

    Keras has such a wrapper too, but that one takes no seed, and can be saved only by pickle. This
    one keeps nothing but the weights.
    """

    def __init__(
        self,
        build: Build | None = None,
        options: Mapping[str, Any] | None = None,
        *,
        epochs: int = 10,
        batch_size: int = 64,
        learning_rate: float = 0.003,
        random_state: int = 0,
    ) -> None:
        self.build = build
        self.options = options
        self.epochs = epochs
        self.batch_size = batch_size
        self.learning_rate = learning_rate
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        import keras

        x, labels = validate_data(self, X, y, dtype=np.float32)
        check_classification_targets(labels)
        self.classes_, targets = np.unique(labels, return_inverse=True)
        with global_seed(self.random_state):
            model = _built(*self._design())
            inputs = x.reshape(-1, *model.input_shape[1:])
            first = model.predict_on_batch(inputs[:8])
            self.gives_logits_ = not (first.min() >= 0 and np.allclose(first.sum(1), 1, atol=1e-3))
            loss = keras.losses.SparseCategoricalCrossentropy(from_logits=self.gives_logits_)
            self.history_ = run_epochs(
                FitTrainer(model, loss),
                inputs,
                targets,
                epochs=self.epochs,
                batch_size=self.batch_size,
                learning_rate=self.learning_rate,
                seed=self.random_state,
                label="Training your network",
            )
        self.weights_ = [np.array(values) for values in model.get_weights()]
        return self

    def to_keras(self) -> Any:
        """A new Keras model with the trained weights."""
        check_is_fitted(self, "weights_")
        return self._with_weights(_built(*self._design()))

    def predict_proba(self, X: ArrayLike) -> np.ndarray:
        check_is_fitted(self, "weights_")
        x = validate_data(self, X, dtype=np.float32, reset=False)
        model = self._with_weights(_predictor(*self._design()))
        output = in_batches(model.predict_on_batch, x.reshape(-1, *model.input_shape[1:]))
        return np.asarray(softmax(output.astype(float), axis=1) if self.gives_logits_ else output)

    def _design(self) -> tuple[Any, ...]:
        options = tuple((self.options or {}).items())
        return self.build, self.n_features_in_, len(self.classes_), options

    def _with_weights(self, model: Any) -> Any:
        if [one.shape for one in self.weights_] != [tuple(one.shape) for one in model.weights]:
            raise EcgkitError(
                "Your function now builds another network than the one that was trained. Use the "
                "function as it was, or train again."
            )
        model.set_weights(self.weights_)
        return model


def require_build(build: Any) -> None:
    """Refuse what cannot be called with the numbers of inputs and of classes."""
    try:
        if hasattr(build, "fit"):
            raise TypeError("it is a model already, and each training needs a new one")
        inspect.signature(build).bind(1, 1)
    except (TypeError, ValueError) as error:
        raise EcgkitError(f"{build!r:.60} builds no network: {error}. {USAGE}") from error


def _built(build: Build, inputs: int, classes: int, options: tuple[Any, ...]) -> Any:
    import keras

    model = build(inputs, classes, **dict(options))
    if not isinstance(model, keras.Model):
        raise EcgkitError(f"Your function returned {model!r:.60}. {USAGE}")
    try:
        reads, gives = model.input_shape, model.output_shape
    except (AttributeError, ValueError):
        reads = gives = None
    if not isinstance(reads, tuple) or None in reads[1:] or np.prod(reads[1:]) != inputs:
        raise EcgkitError(
            f"Your network must read {inputs} numbers. Start it with keras.Input((n_inputs,)), or "
            "for convolutions with keras.Input((n_inputs, 1))."
        )
    if gives != (None, classes):
        raise EcgkitError(
            f"Your network gives the shape {gives}, and there are {classes} classes. End it with "
            "keras.layers.Dense(n_classes)."
        )
    return model


_predictor = lru_cache(maxsize=4)(_built)  # So that prediction compiles once.

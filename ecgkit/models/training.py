"""The one training loop, for any Keras model and for dense layers."""

import os
import sys
from collections.abc import Callable, Hashable
from typing import Any

import numpy as np

from ecgkit._runtime.memory import give_back_memory
from ecgkit._runtime.progress import Learned, report_epoch, track
from ecgkit.errors import EcgkitError


def train(
    model: Any,
    x: Any,
    y: np.ndarray,
    *,
    loss: Any = "mse",
    epochs: int = 10,
    batch_size: int = 128,
    learning_rate: float = 1e-3,
    anneal: bool = True,
    sample_weight: np.ndarray | None = None,
    seed: int = 0,
    label: str = "Training",
    share: Hashable | None = None,
    rebuild: Callable[[list[np.ndarray]], np.ndarray] | None = None,
) -> list[float]:
    """Train a built Keras model in place with the Adam optimiser.

    On JAX the steps run inside compiled code, which for small networks is many times faster than
    `model.fit`. Any other backend gets `model.fit`, on the same batches.

    Parameters
    ----------
    model
        A Keras model that already has weights. Start it with `keras.Input(shape)`.
    x
        The inputs, with one row for each example. For a model with several inputs, give a tuple of
        arrays.
    y
        The target of each row, in the form that `loss` expects.
    loss
        A Keras loss, or its name.
    epochs
        The number of passes through the training rows.
    batch_size
        The number of rows in each gradient step.
    learning_rate
        The learning rate in the first epoch.
    anneal
        Whether the learning rate falls towards zero along half a cosine.
    sample_weight
        A weight for each row, such as the weight of its class, of shape (rows,).
    seed
        The seed for the order of the rows.
    label
        The text of the progress report.
    share
        A key under which the compiled code is kept. Models that are trained under one key share
        that code, so they must differ in nothing but their weights.
    rebuild
        A function from an autoencoder's list of weights to its reconstruction of the first row,
        which `watch_training` draws. It can be quicker than running the model, which is the
        default.

    Returns
    -------
    list of float
        The mean loss of each epoch.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.models import train
    >>> import keras  # After ecgkit, which chooses its backend.
    >>> model = keras.Sequential([keras.Input((2,)), keras.layers.Dense(1)])
    >>> x = np.random.default_rng(0).normal(size=(256, 2))
    >>> losses = train(model, x, x.sum(axis=1, keepdims=True), epochs=3, learning_rate=0.1)
    >>> len(losses)
    3
    """
    if not model.built:
        raise EcgkitError("The model has no weights yet. Start it with keras.Input(shape).")
    trainer = _keras_trainer(model, loss, share, steps=epochs * len(y) / max(batch_size, 1))

    def run_model(_: list[np.ndarray]) -> np.ndarray:
        trainer.finish()
        # In one piece: JAX would compile, and keep, a program for each operation.
        return np.asarray(model.predict_on_batch(x[:1])[0])

    is_autoencoder = np.ndim(y) == 2 and np.shape(y) == getattr(x, "shape", None)
    history = run_epochs(
        trainer,
        x,
        y,
        epochs=epochs,
        batch_size=batch_size,
        learning_rate=learning_rate,
        anneal=anneal,
        sample_weight=sample_weight,
        seed=seed,
        label=label,
        rebuild=rebuild or (run_model if is_autoencoder else None),
    )
    trainer.finish()
    return history


def run_epochs(
    trainer: Any,
    x: Any,
    y: np.ndarray,
    *,
    epochs: int,
    batch_size: int,
    learning_rate: float,
    anneal: bool = True,
    sample_weight: np.ndarray | None = None,
    seed: int,
    label: str,
    rebuild: Callable[[list[np.ndarray]], np.ndarray] | None = None,
) -> list[float]:
    """Take a trainer through its epochs. The options are those of `train`."""
    inputs = x if isinstance(x, tuple) else (x,)
    weights = np.ones(len(y)) if sample_weight is None else np.asarray(sample_weight)
    if len(y) == 0 or any(len(rows) != len(y) for rows in (*inputs, weights)):
        raise EcgkitError("Inputs, targets and weights need the same number of rows, at least one.")
    if epochs < 1 or batch_size < 1 or not learning_rate > 0:
        raise EcgkitError("Set epochs and batch_size to 1 or more, and learning_rate above 0.")

    def snapshot() -> Learned:
        learned = trainer.weights()
        first = next((array for array in learned if array.ndim > 1), learned[0].reshape(-1, 1))
        return first, (y[0], rebuild(learned)) if rebuild else None

    give_back_memory()  # What making the inputs freed. The compiler could not reuse it.
    rng = np.random.default_rng(seed)
    history = []
    for epoch in track(range(epochs), label):
        rate = learning_rate * ((1 + np.cos(np.pi * epoch / epochs)) / 2 if anneal else 1)
        order = rng.permutation(len(y))
        history.append(trainer.epoch(inputs, np.asarray(y), weights, order, batch_size, rate))
        if not np.isfinite(history[-1]):
            raise EcgkitError(
                "The loss is no longer a number. Check the inputs for gaps, scale them, or lower "
                "the learning rate."
            )
        report_epoch(label, history, epochs, snapshot)
    give_back_memory()
    return history


def is_on_jax() -> bool:
    """Whether Keras runs on JAX, or would if it were loaded."""
    if keras := sys.modules.get("keras"):
        return bool(keras.backend.backend() == "jax")
    return os.environ.get("KERAS_BACKEND") == "jax"


def _keras_trainer(model: Any, loss: Any, share: Hashable | None, steps: float) -> Any:
    if not is_on_jax():
        return FitTrainer(model, loss)
    from ecgkit.models.keras_steps import KerasTrainer

    return KerasTrainer(model, loss, share, steps)


class FitTrainer:
    """Epochs through Keras's own `fit`."""

    def __init__(self, model: Any, loss: Any) -> None:
        self.model = model
        model.compile(optimizer="adam", loss=loss)

    def epoch(
        self,
        inputs: tuple[Any, ...],
        y: np.ndarray,
        weights: np.ndarray,
        order: np.ndarray,
        batch_size: int,
        rate: float,
    ) -> float:
        self.model.optimizer.learning_rate = rate
        x = [rows[order] for rows in inputs]
        fitted = self.model.fit(
            x if len(x) > 1 else x[0],
            y[order],
            sample_weight=weights[order],
            batch_size=batch_size,
            shuffle=False,
            verbose=0,
        )
        return float(fitted.history["loss"][0])

    def weights(self) -> list[np.ndarray]:
        return [variable.numpy() for variable in self.model.trainable_variables]

    def finish(self) -> None:
        """Nothing to do: `fit` changes the model as it goes."""

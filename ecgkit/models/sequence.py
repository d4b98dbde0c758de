"""A network that reads a run of beats, so that each label can depend on the neighbours."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, reduce
from typing import Any, Self

import numpy as np
from scipy.special import softmax
from sklearn.base import BaseEstimator
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted

from ecgkit.beats import CLASSES
from ecgkit.errors import EcgkitError
from ecgkit.models.base import MostProbableMixin
from ecgkit.models.dense import random_layers
from ecgkit.models.training import train

CHUNK = 48  # Beats in one training example.
# With fewer training steps the network stays at always-N, so small sets get more epochs.
FEWEST_BEATS_SEEN = 400_000
FEATURE_LIMIT = 6.0
ALONE = 0.3  # The share of the training chunks that show one lead only, as many recordings do.
COMMON = 0.02  # The share of the training beats from which a class must be learned.
UNLABELLED = len(CLASSES)
# Kernel and bias of the input layer, of each residual layer, and of the output layer.
Weights = list[np.ndarray]


class SequenceClassifier(MostProbableMixin, BaseEstimator):
    """Residual convolutions along the beats of a passage. Keras trains them, NumPy runs them.

    `X` is a list of passages, each an array with a row of features for each beat, and `y` a list
    of their AAMI labels. With several leads, a passage has the shape (beats, leads, features).

    Parameters
    ----------
    reaches : the dilation of each residual layer: how many beats to either side it looks. With
        all zeros, every beat is classified alone.
    tolerance : from 0 to 1, how little a label counts that the network finds very unlikely: the
        q of the generalised cross-entropy (Zhang and Sabuncu 2018). Some labels are wrong. A
        network that never says some common class is trained again without it.
    ignore : feature columns that the networks do not get to see.
    members : how many networks are trained and averaged.
    leads : how many of a passage's leads are read. Each passes the same first layer, and each unit
        keeps its largest or its smallest value. So their order is of no account.
    temperature : above 1, it makes the probabilities less sure. It changes no label.
    """

    def __init__(
        self,
        *,
        width: int = 48,
        reaches: Sequence[int] = (1, 2, 4),
        epochs: int = 4,
        learning_rate: float = 0.005,
        weight_decay: float = 1e-4,
        tolerance: float = 0.3,
        ignore: Sequence[int] = (),
        members: int = 1,
        leads: int = 1,
        temperature: float = 1.0,
        random_state: int | None = 0,
    ) -> None:
        self.width = width
        self.reaches = reaches
        self.epochs = epochs
        self.learning_rate = learning_rate
        self.weight_decay = weight_decay
        self.tolerance = tolerance
        self.ignore = ignore
        self.members = members
        self.leads = leads
        self.temperature = temperature
        self.random_state = random_state

    def fit(
        self,
        X: Sequence[np.ndarray],
        y: Sequence[np.ndarray],
        optional: Sequence[bool] | None = None,
    ) -> Self:
        """Train on passages and their labels.

        Each member gets another share of the `optional` passages, from few to most. Members then
        make different mistakes, which their average cancels.
        """
        if not len(X) or [len(rows) for rows in X] != [len(labels) for labels in y]:
            raise EcgkitError("Give at least one passage, and one label for each of its beats.")
        rng = check_random_state(self.random_state)
        always = np.ones(len(X), bool) if optional is None else ~np.asarray(optional)
        networks = []
        for share in (np.arange(self.members) + 0.5) / self.members:
            used = np.flatnonzero(always | (rng.random(len(X)) < share)).tolist()
            x = _Chunks([X[i] for i in used], self.leads, self.ignore)
            for chunk in np.flatnonzero(rng.random(len(x)) < ALONE * (self.leads > 1)):
                x.alone[int(chunk)] = rng.randint(self.leads)
            networks.append(self._fit_network(x, _targets([y[i] for i in used]), rng))
        self.classes_, self.networks_ = np.array(CLASSES), networks
        return self

    def _fit_network(self, x: "_Chunks", y: np.ndarray, rng: np.random.RandomState) -> Weights:
        weights = self._train(x, y, rng, self.tolerance)
        some = x[np.arange(0, len(x), len(x) // 200 + 1)].reshape(-1, *x.shape[2:])
        common = np.flatnonzero(np.bincount(y[y != UNLABELLED]) > COMMON * y.size)
        # On few patients it can give a whole class up, which the tolerant loss never undoes.
        if self.tolerance and not np.isin(common, self._run(weights, some).argmax(axis=1)).all():
            return self._train(x, y, rng, tolerance=0)
        return weights

    def _train(
        self, x: "_Chunks", y: np.ndarray, rng: np.random.RandomState, tolerance: float
    ) -> Weights:
        model = self._keras_model(x.shape[-1])
        start = []
        for kernel in model.get_weights()[::2]:
            layer = random_layers(kernel.shape, ["linear"], rng)[0]
            start += [layer.weights, layer.bias]
        # Start undecided: the tolerant loss never recovers from a confidently wrong start.
        start[-2] = np.zeros_like(start[-2])
        model.set_weights(start)
        train(
            model,
            x,
            y,
            loss=_generalised_cross_entropy(tolerance),
            epochs=self.epochs,
            batch_size=16,
            learning_rate=self.learning_rate,
            seed=rng.randint(2**31 - 1),
            share=("sequence", x.shape[2:], self.width, tuple(self.reaches), self.weight_decay),
        )
        weights = [np.array(values) for values in model.get_weights()]
        weights[0][list(self.ignore)] = 0
        return weights

    def _keras_model(self, features: int) -> Any:
        import keras

        def dense(units: int, activation: str | None) -> Any:
            decay = keras.regularizers.L2(self.weight_decay)
            return keras.layers.Dense(
                units, activation, kernel_initializer="zeros", kernel_regularizer=decay
            )

        inputs = keras.Input((CHUNK, self.leads, features))
        limited = keras.ops.clip(inputs, -FEATURE_LIMIT, FEATURE_LIMIT)
        hidden = _over_leads(dense(self.width, "relu")(limited), keras.ops)
        for dilation in self.reaches:
            hidden = hidden + dense(self.width, "relu")(
                with_neighbours(hidden, dilation, keras.ops)
            )
        return keras.Model(inputs, dense(len(CLASSES), None)(hidden))

    def predict_proba(self, X: Sequence[np.ndarray]) -> np.ndarray:
        """Each beat's probability of each of `classes_`, passage after passage."""
        check_is_fitted(self)
        means = [np.mean([self._run(net, rows) for net in self.networks_], axis=0) for rows in X]
        return softened(np.concatenate(means), self.temperature)

    def arrays(self) -> dict[str, np.ndarray]:
        """All weights by name. The first axis of each array counts the members."""
        layers = zip(*self.networks_, strict=True)
        return {f"weights{place}": np.stack(members) for place, members in enumerate(layers)}

    def with_arrays(self, arrays: Mapping[str, Any]) -> Self:
        """Take the weights that `arrays` gave, in place of training."""
        layers = [arrays[f"weights{place}"] for place in range(2 * len(self.reaches) + 4)]
        self.networks_ = [list(weights) for weights in zip(*layers, strict=True)]
        self.classes_ = np.array(CLASSES)
        return self

    def _run(self, weights: Weights, rows: np.ndarray) -> np.ndarray:
        first, *residual, last = zip(weights[::2], weights[1::2], strict=True)
        # A passage may hold more columns than the features. They come last, and are left out.
        x = _by_lead(rows[..., : len(first[0])], self.leads)
        units = np.maximum(x.reshape(-1, x.shape[2]) @ first[0] + first[1], 0)
        hidden = _over_leads(units.reshape(1, *x.shape[:2], -1), np)
        for dilation, (kernel, bias) in zip(self.reaches, residual, strict=True):
            hidden = hidden + np.maximum(with_neighbours(hidden, dilation, np) @ kernel + bias, 0)
        return np.asarray(softmax((hidden[0] @ last[0] + last[1]).astype(float), axis=1))


def softened(probabilities: np.ndarray, temperature: float) -> np.ndarray:
    """Each row's probabilities to the power of 1 / `temperature`, adding up to 1 again."""
    powers = probabilities ** (1 / temperature)
    return np.asarray(powers / powers.sum(axis=1, keepdims=True))


def _over_leads(units: Any, ops: Any) -> Any:
    """Half of the units keep their largest value among the leads, and half their smallest."""
    sign = np.resize([1, -1], units.shape[-1]).astype(np.float32)
    signed = units * sign
    # One lead at a time: JAX reduces over so short an axis slowly.
    return reduce(ops.maximum, [signed[:, :, lead] for lead in range(units.shape[2])]) * sign


def with_neighbours(hidden: Any, dilation: int, ops: Any) -> Any:
    """Each beat's units beside those of the beats `dilation` before and after, in NumPy or Keras.

    A dense layer on this is a dilated convolution, which JAX runs far slower on a CPU.
    """
    if dilation == 0:
        return hidden
    padded = ops.pad(hidden, ((0, 0), (dilation, dilation), (0, 0)))
    return ops.concatenate([padded[:, : -2 * dilation], hidden, padded[:, 2 * dilation :]], axis=-1)


def _by_lead(rows: np.ndarray, leads: int) -> np.ndarray:
    """(beats, at most this many leads, features), within the limits."""
    seen = rows.reshape(len(rows), -1, rows.shape[-1])[:, :leads].astype(np.float32)
    return np.asarray(seen.clip(-FEATURE_LIMIT, FEATURE_LIMIT))


class _Chunks:
    """All passages in pieces of `CHUNK` beats. Unlabelled zeros fill up each one's last piece.

    A piece is made when it is asked for, since all of them would double the training data's memory.
    `alone` gives, for some pieces, the one lead that they show.
    """

    def __init__(self, X: Sequence[np.ndarray], leads: int, ignore: Sequence[int]) -> None:
        self._pieces = [rows[at : at + CHUNK] for rows in X for at in range(0, len(rows), CHUNK)]
        self._ignore = list(ignore)
        self.shape = len(self._pieces), CHUNK, leads, X[0].shape[-1]
        self.alone: dict[int, int] = {}

    def __len__(self) -> int:
        return len(self._pieces)

    def __getitem__(self, numbers: np.ndarray) -> np.ndarray:
        x = np.zeros((len(numbers), *self.shape[1:]), np.float16)
        for chunk, number in zip(x, numbers.tolist(), strict=True):
            rows = self._pieces[number]
            is_ready = rows.dtype == np.float16 and rows.ndim == 3  # As cached examples are.
            leads = self.shape[2]
            chunk[: len(rows)] = rows[:, :leads] if is_ready else _by_lead(rows, leads)
            if number in self.alone:
                chunk[:] = chunk[:, self.alone[number], None]
        # Zeroed, not removed, so that the shapes and with them the compiled steps stay the same.
        x[..., self._ignore] = 0
        return x


def _targets(y: Sequence[np.ndarray]) -> np.ndarray:
    """The number of each beat's class, in the pieces of `_Chunks`."""
    parts = []
    for labels in y:
        is_class = np.asarray(labels)[:, None] == np.array(CLASSES)
        numbers = np.where(is_class.any(1), is_class.argmax(1), UNLABELLED)
        parts.append(np.pad(numbers, (0, -len(numbers) % CHUNK), constant_values=UNLABELLED))
    return np.concatenate(parts).reshape(-1, CHUNK)


@cache  # The same function each time, so that the compiled steps are shared.
def _generalised_cross_entropy(tolerance: float) -> Callable[[Any, Any], Any]:
    from keras import ops

    def loss(targets: Any, logits: Any) -> Any:
        is_class = ops.one_hot(ops.cast(targets, "int32"), UNLABELLED + 1)[..., :UNLABELLED]
        log_probability = ops.sum(is_class * ops.log_softmax(logits), axis=-1)
        return (
            -ops.expm1(tolerance * log_probability) / tolerance if tolerance else -log_probability
        )

    return loss

"""Convolutional networks that draw their own input images, a batch at a time."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import softmax
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.utils import check_random_state, gen_batches
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from ecgkit.errors import EcgkitError
from ecgkit.features.blocks import in_blocks
from ecgkit.models.base import MostProbableMixin
from ecgkit.models.training import train

BATCH = 256
SCALING_ROWS = 1024  # Training images from which the channels' scale is measured.
LIMIT = 100  # Standard deviations. It keeps any pixel within half precision.


def in_batches(run: Callable[[np.ndarray], Any], x: np.ndarray) -> np.ndarray:
    """`run` on the rows. Every batch is filled up to one size, since JAX compiles for each."""
    shape = BATCH, *x.shape[1:]
    return in_blocks(lambda rows: np.asarray(run(np.resize(rows, shape)))[: len(rows)], x, BATCH)


def _mean_and_std(values: np.ndarray, axis: Any) -> tuple[np.ndarray, np.ndarray]:
    mean, deviation = values.mean(axis, dtype=float), values.std(axis, dtype=float)
    return mean.astype(np.float32), np.where(deviation > 1e-12, deviation, 1).astype(np.float32)


class ConvNet(MostProbableMixin, ClassifierMixin, BaseEstimator):
    """A convolutional neural network (CNN) that classifies an image of each beat.

    It has strided convolutions with batch normalization, one dense layer and a softmax. You give it
    rows of samples, and it makes and standardises the images itself.

    Parameters
    ----------
    picture
        A transformer with an `images` method, such as `Scalogram()`. With None, each row is an
        image one pixel high, so the convolutions are one-dimensional.
    extras
        How many of a row's last columns are not samples but other features, such as RR intervals.
        They go straight to the dense layer.
    filters
        The number of channels of each convolution. The first convolution shrinks each side of the
        image by a factor of 4, and the others by a factor of 2.
    kernel_width
        The width of the first convolution's kernels in pixels, at least 4. With None, they are as
        wide as they are high.
    dense
        The number of units in the dense layer.
    dropout
        The fraction of the last convolution's outputs that each training step sets to zero, from 0
        to below 1.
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
    classes_
        The sorted class labels.
    weights_
        The network's arrays. No Keras object is kept, so the estimator can be copied freely.
    history_
        The mean loss of each epoch.

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.models import ConvNet
    >>> beats = load_beats(208, window=(90, 90))
    >>> cnn = ConvNet(filters=(4,), dense=8, epochs=1).fit(beats.x[:128], beats.labels[:128])
    >>> cnn.predict(beats.x[-5:]).shape
    (5,)
    """

    _residual = False
    kernel_width: int | None = None  # A network that an earlier release saved has none.

    def __init__(
        self,
        picture: Any = None,
        *,
        extras: int = 0,
        filters: Sequence[int] = (16, 32, 48),
        kernel_width: int | None = None,
        dense: int = 64,
        dropout: float = 0.2,
        epochs: int = 10,
        batch_size: int = 64,
        learning_rate: float = 0.003,
        random_state: int | None = 0,
    ) -> None:
        self.picture = picture
        self.extras = extras
        self.filters = filters
        self.kernel_width = kernel_width
        self.dense = dense
        self.dropout = dropout
        self.epochs = epochs
        self.batch_size = batch_size
        self.learning_rate = learning_rate
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Train on rows `X` with labels `y`. Their images are kept in half precision meanwhile."""
        import keras

        from ecgkit.models.convolutions import Design, build, randomize

        x, labels = validate_data(self, X, y, dtype=np.float32)
        check_classification_targets(labels)
        self._check(x.shape[1])
        self.classes_, targets = np.unique(labels, return_inverse=True)
        rng = check_random_state(self.random_state)
        inputs = self._training_inputs(x, rng)
        self.design_ = Design(
            self._residual,
            inputs[0].shape[1:],
            self.extras,
            tuple(self.filters),
            self.dense,
            self.dropout,
            len(self.classes_),
            self.kernel_width,
        )
        model = build(self.design_, rng.randint(2**31 - 1))
        randomize(model, rng)
        self.history_ = train(
            model,
            inputs,
            targets,
            loss=keras.losses.SparseCategoricalCrossentropy(from_logits=True),
            epochs=self.epochs,
            batch_size=self.batch_size,
            learning_rate=self.learning_rate,
            seed=rng.randint(2**31 - 1),
            label="Training the convolutional network",
            share=self.design_,
        )
        self.weights_ = model.get_weights()
        return self

    def _check(self, columns: int) -> None:
        sizes = np.append(self.filters, self.dense)
        if np.ndim(self.filters) != 1 or sizes.dtype.kind not in "iu" or sizes.min() < 1:
            raise EcgkitError("Give filters such as (16, 32), and dense units such as 64.")
        if self.kernel_width not in (None, *range(4, 100)):
            raise EcgkitError(f"kernel_width is {self.kernel_width!r}. Give 4 to 99 pixels.")
        if self.extras not in range(columns):
            raise EcgkitError(f"extras is {self.extras!r}. Give 0 to {columns - 1} columns.")
        if not 0 <= self.dropout < 1:
            raise EcgkitError(f"dropout is {self.dropout}. Give a share from 0 to below 1.")
        if self.picture is not None and not hasattr(self.picture, "images"):
            raise EcgkitError("The picture draws no images. Give one such as Scalogram(), or None.")

    def _training_inputs(self, x: np.ndarray, rng: np.random.RandomState) -> tuple[np.ndarray, ...]:
        self.samples_ = x.shape[1] - self.extras
        sample = x[rng.permutation(len(x))[:SCALING_ROWS], : self.samples_]
        self.picture_ = None if self.picture is None else clone(self.picture).fit(sample)
        self.image_spread_ = _mean_and_std(self._images(sample), (0, 1, 2))
        self.extra_spread_ = _mean_and_std(x[:, self.samples_ :], 0)
        images = np.empty((len(x), *self._images(sample[:1]).shape[1:]), np.float16)
        extras = np.empty((len(x), self.extras), np.float32)
        for rows in gen_batches(len(x), BATCH):
            images[rows], extras[rows] = self._inputs(x[rows])
        return (images, extras) if self.extras else (images,)

    def _images(self, beats: np.ndarray) -> np.ndarray:
        return beats[:, None, :, None] if self.picture_ is None else self.picture_.images(beats)

    def _inputs(self, x: np.ndarray) -> list[np.ndarray]:
        parts = self._images(x[:, : self.samples_]), x[:, self.samples_ :]
        spreads = self.image_spread_, self.extra_spread_
        return [
            np.clip((part - mean) / deviation, -LIMIT, LIMIT)
            for part, (mean, deviation) in zip(parts, spreads, strict=True)
        ]

    def predict_proba(self, X: ArrayLike) -> np.ndarray:
        """Each row's probability of each of `classes_`."""
        from ecgkit.models.convolutions import predictor

        check_is_fitted(self, "weights_")
        x = validate_data(self, X, dtype=np.float32, reset=False)
        model = predictor(self.design_)
        model.set_weights(self.weights_)

        def logits(rows: np.ndarray) -> Any:
            inputs = self._inputs(rows)
            return model.predict_on_batch(inputs if self.extras else inputs[0])

        return np.asarray(softmax(in_batches(logits, x).astype(float), axis=1))


class ResidualNet(ConvNet):
    """A `ConvNet` with fast down-sampling and three residual blocks, after Huang et al. (2020).

    Each residual block adds the output of two convolutions to their input. Then it keeps the larger
    of every two columns, which is called max pooling.

    Parameters
    ----------
    picture
        A transformer with an `images` method, such as `PacketBands()`. With None, each row is an
        image one pixel high, so the convolutions are one-dimensional.
    extras
        How many of a row's last columns are not samples but other features, such as RR intervals.
        They go straight to the dense layer.
    filters
        The number of channels of each down-sampling convolution. Each one halves the sides of the
        image. The residual blocks have as many channels as the last one.
    kernel_width
        The width of the first convolution's kernels in pixels, at least 4. With None, they are as
        wide as they are high.
    dense
        The number of units in the dense layer.
    dropout
        The fraction of the last block's outputs that each training step sets to zero, from 0 to
        below 1.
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
    classes_
        The sorted class labels.
    weights_
        The network's arrays.
    history_
        The mean loss of each epoch.

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.models import ResidualNet
    >>> beats = load_beats(208, window=(16, 16))
    >>> net = ResidualNet(filters=(4,), dense=8, epochs=1).fit(beats.x[:64], beats.labels[:64])
    >>> len(net.history_)
    1
    """

    _residual = True

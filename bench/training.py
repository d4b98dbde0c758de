"""Lesson 09's networks, trained by ecgkit, by Keras's `fit` and by scikit-learn."""

import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from itertools import combinations
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

import numpy as np
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from bench.timing import Clock, in_new_process, ratio, speed_up, verdict
from ecgkit.beats import index_beats, split
from ecgkit.systems import get_system
from ecgkit.systems.ssae import Codes

BATCH = 48
STEPS_PER_EXECUTION = 32
SEEDS, MOST_RATIO = 5, 2.5
Predict = Callable[[np.ndarray], np.ndarray]
Fit = Callable[[Any, np.ndarray, np.ndarray], Predict]
# How each trains, and our targets with the cache of compiled steps empty and warm.
Rivals = dict[str, tuple[Fit, int | None, int | None]]


def ecgkit_fit(model: Any, x: np.ndarray, y: np.ndarray) -> Predict:
    return model.fit(x, y).predict


def keras_fit(mlp: Any, x: np.ndarray, y: np.ndarray, steps_per_execution: int = 1) -> Predict:
    import keras

    keras.utils.set_random_seed(0)
    classes, targets = np.unique(y, return_inverse=True)
    dense = partial(keras.layers.Dense, kernel_regularizer=keras.regularizers.L2(mlp.weight_decay))
    layers = [keras.Input(x.shape[1:]), dense(mlp.hidden, mlp.activation), dense(len(classes))]
    model = keras.Sequential(layers)
    model.compile(
        keras.optimizers.Adam(mlp.learning_rate),
        keras.losses.SparseCategoricalCrossentropy(from_logits=True),
        steps_per_execution=steps_per_execution,
    )
    anneal = keras.callbacks.LearningRateScheduler(
        lambda epoch, _: float(mlp.learning_rate * (1 + np.cos(np.pi * epoch / mlp.epochs)) / 2)
    )
    model.fit(x, targets, mlp.batch_size, mlp.epochs, verbose=0, callbacks=[anneal])
    return lambda rows: classes[np.argmax(model(rows), axis=1)]


def sklearn_fit(mlp: Any, x: np.ndarray, y: np.ndarray) -> Predict:
    model = MLPClassifier(
        (mlp.hidden,),
        mlp.activation,
        alpha=2 * mlp.batch_size * mlp.weight_decay,  # The same penalty, in its convention.
        batch_size=mlp.batch_size,
        learning_rate_init=mlp.learning_rate,
        max_iter=mlp.epochs,
        n_iter_no_change=mlp.epochs,
        random_state=0,
    )
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        return model.fit(x, y).predict


def keras_loop(oao: Any, x: np.ndarray, y: np.ndarray) -> Predict:
    classes, judges = np.unique(y), []
    for pair in combinations(classes.tolist(), 2):
        own = oao.overrides.get(pair) or oao.overrides[pair[::-1]]
        mlp, rows = clone(oao.estimator).set_params(**own), np.isin(y, pair)
        judges.append(keras_fit(mlp, x[rows], y[rows]))

    def predict(rows: np.ndarray) -> np.ndarray:
        wins = sum(judge(rows)[:, None] == classes for judge in judges)
        return classes[np.argmax(wins, axis=1)]

    return predict


def _start_backend() -> None:
    """Like an import, this is no part of training."""
    import keras

    keras.ops.add(1, 1)


def _timed(fit: Fit, model: Any, codes: Codes) -> tuple[Clock, float]:
    _start_backend()
    with Clock() as clock:
        predict = fit(model, codes.train, codes.train_labels)
    return clock, 100 * float(np.mean(predict(codes.test) == codes.test_labels))


def _ssae(variant: str, size: str = "quick") -> Any:
    return get_system("ssae", variant, protocol="intra", size=size)


@cache
def _codes(size: str) -> Codes:
    return _ssae("mlp", size).codes(*split(index_beats(), "intra"))


@contextmanager
def _empty_cache() -> Iterator[None]:
    with TemporaryDirectory() as folder, patch.dict(os.environ, ECGKIT_CACHE=folder):
        yield


def _race(model: Any, size: str, rivals: Rivals) -> Iterator[str]:
    codes = _codes(size)
    yield f"{len(codes.train):,} beats, batch {BATCH}, {_ssae('mlp').epochs} epochs"
    ours = {}
    with _empty_cache():
        for state in ("empty", "warm"):
            ours[state], accuracy = in_new_process(_timed, ecgkit_fit, model, codes)
            yield f"{f'ecgkit, cache {state}':30}{ours[state]}  accuracy {accuracy:.2f}%"
    for name, (fit, *targets) in rivals.items():
        theirs, accuracy = in_new_process(_timed, fit, model, codes)
        yield f"{name:30}{theirs}  accuracy {accuracy:.2f}%"
        for (state, clock), target in zip(ours.items(), targets, strict=True):
            yield f"  against cache {state:14}{speed_up(theirs, clock, target)}"


def _lessons_mlp() -> Any:
    return _ssae("mlp").classifier()[-1].set_params(batch_size=BATCH)


def mlp() -> Iterator[str]:
    """Training the lesson 09 MLP, compilation included"""
    grouped = partial(keras_fit, steps_per_execution=STEPS_PER_EXECUTION)
    rivals = {
        "Keras fit": (keras_fit, 10, 25),
        f"Keras, steps_per_execution {STEPS_PER_EXECUTION}": (grouped, None, 15),
        "scikit-learn": (sklearn_fit, None, 5),
    }
    for size in ("quick", "full"):  # The lesson's draw of the training beats, and all of them.
        yield from _race(_lessons_mlp(), size, rivals)


def oao() -> Iterator[str]:
    """The ten one-against-one subproblems, compilation included"""
    model = _ssae("oao").classifier()
    model.set_params(sampler=None, estimator__batch_size=BATCH)
    return _race(model, "quick", {"a loop of Keras fit": (keras_loop, None, 50)})


def _one_and_all_seeds(model: Any, codes: Codes) -> tuple[Clock, Clock]:
    def fit(seed: int) -> None:
        clone(model).set_params(random_state=seed).fit(codes.train, codes.train_labels)

    _start_backend()
    with Clock() as every:
        with Clock() as one:
            fit(0)
        for seed in range(1, SEEDS):
            fit(seed)
    return one, every


def seeds() -> Iterator[str]:
    """Five seeds of the lesson 09 MLP against one, compilation included"""
    model, codes = _lessons_mlp(), _codes("quick")
    with _empty_cache():
        for state in ("empty", "warm"):
            one, every = in_new_process(_one_and_all_seeds, model, codes)
            judged = verdict(every.wall <= MOST_RATIO * one.wall, f"at most {MOST_RATIO} x")
            yield f"cache {state:6}{one} {every} {ratio(every, one)} {judged}"

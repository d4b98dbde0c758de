"""What the classifiers have in common."""

import random
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.pipeline import Pipeline
from sklearn.utils.validation import has_fit_parameter

# Class Q has a handful of beats, and the libraries cope with that after saying so.
RARE_CLASS_WARNINGS = (
    "The least populated class",
    "Number of classes in training fold",
    "Only one sample available",
    "n_components > n_samples",
    "Using the fractional value max_samples",
    "The number of unique classes is greater than 50%",
)


@contextmanager
def rare_classes_allowed() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        for message in RARE_CLASS_WARNINGS:
            warnings.filterwarnings("ignore", message)
        yield


@contextmanager
def global_seed(seed: int) -> Iterator[None]:
    """For a user's code, which may draw from the shared generators of Python, NumPy or Keras."""
    states = random.getstate(), np.random.get_state()  # noqa: NPY002
    random.seed(seed)
    np.random.seed(seed)  # noqa: NPY002
    if keras := sys.modules.get("keras"):
        keras.utils.set_random_seed(seed)
    try:
        yield
    finally:
        random.setstate(states[0])
        np.random.set_state(states[1])  # noqa: NPY002


def groups_parameter(estimator: Any) -> str | None:
    """The keyword by which the estimator's `fit` takes each row's patient, if it does."""
    if not isinstance(estimator, Pipeline):
        return "groups" if has_fit_parameter(estimator, "groups") else None
    name, last = estimator.steps[-1]
    # Resampled rows are no longer those that the groups belong to.
    is_resampled = any(hasattr(step, "fit_resample") for _, step in estimator.steps)
    inner = None if is_resampled else groups_parameter(last)
    return inner and f"{name}__{inner}"


class MostProbableMixin:
    """`predict`, from a classifier's `predict_proba` and `classes_`."""

    def predict(self: Any, X: Any) -> np.ndarray:
        """Each row's most probable class."""
        best = self.predict_proba(X).argmax(axis=1)
        return np.asarray(self.classes_[best])

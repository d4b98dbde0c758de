"""What the classifiers have in common."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from sklearn.exceptions import ConvergenceWarning

# Class Q has a handful of beats, and the libraries cope with that after saying so.
RARE_CLASS_WARNINGS = (
    "The least populated class",
    "Number of classes in training fold",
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


class MostProbableMixin:
    """`predict`, from a classifier's `predict_proba` and `classes_`."""

    def predict(self: Any, X: Any) -> np.ndarray:
        """Each row's most probable class."""
        best = self.predict_proba(X).argmax(axis=1)
        return np.asarray(self.classes_[best])

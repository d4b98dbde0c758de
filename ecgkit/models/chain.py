"""A chain of two-class classifiers, each of which peels off one class."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from ecgkit.errors import EcgkitError


class Chain(ClassifierMixin, BaseEstimator):
    """Ask each stage in turn "is it your class?". The first yes decides.

    Parameters
    ----------
    stages : (label, classifier) pairs. Each learns its class against those that come later. One
        class needs no stage: it gets what is left. Stages with nothing to separate are skipped.

    Attributes
    ----------
    stages_ : the fitted classifiers, by label, in order.
    last_ : the class of whatever no stage claims.
    """

    def __init__(self, stages: Sequence[tuple[Any, Any]]) -> None:
        self.stages = stages

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Train each stage on the rows whose true class no earlier stage peels off."""
        x, labels = validate_data(self, X, y)
        check_classification_targets(labels)
        self.classes_ = np.unique(labels)
        named = [label for label, _ in self.stages]
        unnamed = [label for label in self.classes_.tolist() if label not in named]
        if len(unnamed) > 1:
            raise EcgkitError(f"The classes {unnamed} have no stage. Add one for all but the last.")
        self.stages_ = {}
        for label, classifier in self.stages:
            own = labels == label
            if own.any() and not own.all():
                self.stages_[label] = clone(classifier).fit(x, own)
                x, labels = x[~own], labels[~own]
        self.last_ = labels[0]
        return self

    def predict(self, X: ArrayLike) -> np.ndarray:
        """The class of the first stage that claims each row."""
        check_is_fitted(self)
        x = validate_data(self, X, reset=False)
        predicted = np.full(len(x), self.last_, dtype=self.classes_.dtype)
        waiting = np.arange(len(x))
        for label, stage in self.stages_.items():
            if len(waiting):
                claimed = stage.predict(x[waiting]).astype(bool)
                predicted[waiting[claimed]] = label
                waiting = waiting[~claimed]
        return predicted

    def trace(self, X: ArrayLike, y: ArrayLike) -> pd.DataFrame:
        """What became of each class's rows, and how many strays reached its stage.

        A stray belongs to an earlier stage, which missed it. No later stage can label it rightly.
        """
        true, predicted = np.asarray(y), self.predict(X)
        order = [*self.stages_, self.last_]
        rows = {}
        for place, label in enumerate(order):
            own, gone = true == label, np.isin(predicted, order[:place])
            rows[str(label)] = {
                "beats": own.sum(),
                "taken earlier": (own & gone).sum(),
                "found": (own & (predicted == label)).sum(),
                "passed on": (own & ~gone & (predicted != label)).sum(),
                "strays arriving": (np.isin(true, order[:place]) & ~gone).sum(),
            }
        return pd.DataFrame.from_dict(rows, orient="index")

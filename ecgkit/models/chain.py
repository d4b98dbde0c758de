"""A chain of two-class classifiers, each of which peels off one class."""

from __future__ import annotations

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
    """A chain of two-class classifiers, each of which takes out one class.

    Each stage in turn is asked whether a row belongs to its class. The first stage that says yes
    decides the label.

    Parameters
    ----------
    stages
        The (label, classifier) pairs, in order. Each classifier learns its class against the
        classes that come later. One class needs no stage, because it gets the rows that are left. A
        stage that has nothing to separate is skipped.

    Attributes
    ----------
    classes_
        The sorted class labels.
    stages_
        The fitted classifiers by label, in order.
    last_
        The class of the rows that no stage takes.

    Examples
    --------
    >>> from sklearn.tree import DecisionTreeClassifier
    >>> from ecgkit.models import Chain
    >>> tree = DecisionTreeClassifier()
    >>> chain = Chain([("V", tree), ("S", tree)]).fit([[0], [1], [2]], ["N", "S", "V"])
    >>> chain.predict([[2.1], [0.1]]).tolist()
    ['V', 'N']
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
        """Count what happened to the rows of each class on their way through the chain.

        Parameters
        ----------
        X
            The features, of shape (rows, columns).
        y
            The true class of each row.

        Returns
        -------
        pandas.DataFrame
            One row for each class, in the order of the stages. Of the class's "beats", some were
            "taken earlier" by another stage, some were "found", and some were wrongly "passed on".
            "strays arriving" counts the rows that reached this stage because their own, earlier
            stage missed them. No later stage can label those correctly.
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

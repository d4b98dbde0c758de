"""Many classes as several problems of two: one-vs-rest and one-vs-one."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import combinations
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, softmax
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from ecgkit._runtime.progress import track
from ecgkit.errors import EcgkitError, require_choice
from ecgkit.models.base import MostProbableMixin

Overrides = Mapping[Any, Mapping[str, Any]]
VOTINGS = ("majority", "weighted")
SUREST = 1e-9  # No pair's answer counts as surer than this, so that its odds are finite.


class _Decomposition(MostProbableMixin, ClassifierMixin, BaseEstimator):
    estimator: Any
    sampler: Any
    overrides: Overrides | None

    def _subproblems(self, labels: np.ndarray) -> dict[Any, tuple[Any, np.ndarray]]:
        """For each subproblem: the rows that it uses, and which of all rows count as yes."""
        raise NotImplementedError

    def _support(self, x: np.ndarray) -> np.ndarray:
        """A score of zero or more for each row and class. The highest wins."""
        raise NotImplementedError

    def _own_parameters(self, name: Any) -> Mapping[str, Any]:
        return (self.overrides or {}).get(name, {})

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Train a copy of the estimator on each subproblem, after resampling that subproblem."""
        x, labels = validate_data(self, X, y)
        check_classification_targets(labels)
        self.classes_ = np.unique(labels)
        if len(self.classes_) < 2:
            raise EcgkitError("The labels hold only one class. Train on two classes or more.")
        estimators = {}
        for name, (rows, is_yes) in track(self._subproblems(labels).items(), "Subproblems"):
            problem = x[rows], is_yes[rows].astype(int)
            if self.sampler is not None:
                problem = clone(self.sampler).fit_resample(*problem)
            own = self._own_parameters(name)
            estimators[name] = clone(self.estimator).set_params(**own).fit(*problem)
        self.estimators_ = estimators
        return self

    def predict_proba(self, X: ArrayLike) -> np.ndarray:
        """Each class's share of the support. It ranks the classes, but is not calibrated."""
        check_is_fitted(self)
        support = self._support(validate_data(self, X, reset=False)) + np.finfo(float).tiny
        return np.asarray(support / support.sum(axis=1, keepdims=True))


class OneAgainstAll(_Decomposition):
    """One-vs-rest classification: one classifier for each class, against all the others.

    The class of the most confident classifier wins.

    Parameters
    ----------
    estimator
        Any scikit-learn classifier. A copy is trained for each class.
    sampler
        An imbalanced-learn sampler or `SafeSMOTE`. It resamples each two-class problem separately.
        With None, nothing is resampled.
    overrides
        Parameters of `estimator` that differ for some classes, such as `{"N": {"hidden": 40}}`.

    Attributes
    ----------
    classes_
        The sorted class labels.
    estimators_
        The fitted classifiers, by class.

    Examples
    --------
    >>> from sklearn.tree import DecisionTreeClassifier
    >>> from ecgkit.models import OneAgainstAll
    >>> model = OneAgainstAll(DecisionTreeClassifier()).fit([[0], [1], [2]], ["N", "S", "V"])
    >>> list(model.estimators_)
    ['N', 'S', 'V']
    >>> model.predict([[1.1]]).tolist()
    ['S']
    """

    def __init__(
        self, estimator: Any, *, sampler: Any = None, overrides: Overrides | None = None
    ) -> None:
        self.estimator = estimator
        self.sampler = sampler
        self.overrides = overrides

    def _subproblems(self, labels: np.ndarray) -> dict[Any, tuple[Any, np.ndarray]]:
        return {label: (slice(None), labels == label) for label in self.classes_.tolist()}

    def _support(self, x: np.ndarray) -> np.ndarray:
        return np.column_stack([confidence(model, x) for model in self.estimators_.values()])


class OneAgainstOne(_Decomposition):
    """One-vs-one classification: one classifier for each pair of classes, and a vote.

    Parameters
    ----------
    estimator
        Any scikit-learn classifier. A copy is trained for each pair of classes.
    voting : {"majority", "weighted"}
        "majority" counts the wins of each class, and breaks ties by confidence. "weighted" adds up
        the confidences of the pairwise classifiers.
    sampler
        An imbalanced-learn sampler or `SafeSMOTE`. It resamples each two-class problem separately.
        With None, nothing is resampled.
    overrides
        Parameters of `estimator` that differ for some pairs, such as
        `{("S", "V"): {"hidden": 40}}`. A pair may be given in either order.

    Attributes
    ----------
    classes_
        The sorted class labels.
    estimators_
        The fitted classifiers, by pair. The second class of each pair is its positive class.

    Examples
    --------
    >>> from sklearn.tree import DecisionTreeClassifier
    >>> from ecgkit.models import OneAgainstOne
    >>> model = OneAgainstOne(DecisionTreeClassifier()).fit([[0], [1], [2]], ["N", "S", "V"])
    >>> list(model.estimators_)
    [('N', 'S'), ('N', 'V'), ('S', 'V')]
    >>> model.predict([[1.1]]).tolist()
    ['S']
    """

    def __init__(
        self,
        estimator: Any,
        *,
        voting: str = "majority",
        sampler: Any = None,
        overrides: Overrides | None = None,
    ) -> None:
        self.estimator = estimator
        self.voting = voting
        self.sampler = sampler
        self.overrides = overrides

    def _subproblems(self, labels: np.ndarray) -> dict[Any, tuple[Any, np.ndarray]]:
        require_choice("voting", self.voting, VOTINGS)
        pairs = combinations(self.classes_.tolist(), 2)
        return {pair: (np.isin(labels, pair), labels == pair[1]) for pair in pairs}

    def _own_parameters(self, name: Any) -> Mapping[str, Any]:
        return super()._own_parameters(name) or super()._own_parameters(name[::-1])

    def _support(self, x: np.ndarray) -> np.ndarray:
        require_choice("voting", self.voting, VOTINGS)
        count = len(self.classes_)
        wins, weights = np.zeros((2, len(x), count))
        pairs = combinations(range(count), 2)
        for pair, model in zip(pairs, self.estimators_.values(), strict=True):
            second = confidence(model, x)
            weights[:, pair] += np.column_stack([1 - second, second])
            wins[:, pair] += np.column_stack([second <= 0.5, second > 0.5])
        # A class's weights sum to less than `count`, so they never outweigh a whole win.
        return np.asarray(weights if self.voting == "weighted" else wins + weights / count)


def couple(model: OneAgainstOne, x: np.ndarray) -> np.ndarray:
    """Each class's probability, from those of the pairs (Price et al., 1995).

    A share of the votes is no probability: a class that loses only to the true one still gets a
    third of them, however sure that loss is.
    """
    count = len(model.classes_)
    odds_against = np.zeros((len(x), count))
    for pair, one in zip(combinations(range(count), 2), model.estimators_.values(), strict=True):
        second = confidence(one, x).clip(SUREST, 1 - SUREST)
        odds_against[:, pair] += np.column_stack([second / (1 - second), (1 - second) / second])
    shares = 1 / (1 + odds_against)
    return np.asarray(shares / shares.sum(axis=1, keepdims=True))


def confidence(model: Any, x: np.ndarray) -> np.ndarray:
    """How strongly a fitted two-class model says yes, from 0 to 1, by the best means it has."""
    if hasattr(model, "predict_proba"):
        return np.asarray(model.predict_proba(x)[:, 1], dtype=float)
    if hasattr(model, "decision_function"):
        return np.asarray(expit(np.asarray(model.decision_function(x), dtype=float)))
    return np.asarray(model.predict(x), dtype=float)


def class_scores(model: Any, x: np.ndarray, classes: Any) -> np.ndarray:
    """A fitted model's score from 0 to 1 for each of these classes, by the best means it has."""
    if hasattr(model, "predict_proba"):
        known = model.predict_proba(x)
    elif hasattr(model, "decision_function"):
        margins = model.decision_function(x)
        known = softmax(margins if margins.ndim == 2 else np.c_[-margins, margins], axis=1)
    else:
        said = np.asarray(model.predict(x)).astype(str)[:, None] == np.array(classes)
        if not said.any():
            raise ValueError("it predicts none of the classes, so it is no classifier")
        return np.asarray(said, float)
    scores = np.zeros((len(x), len(classes)))
    scores[:, [list(classes).index(label) for label in model.classes_]] = known
    return scores

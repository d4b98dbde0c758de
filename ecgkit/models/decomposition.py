"""Many classes as several problems of two: one against all, and one against one."""

from collections.abc import Mapping
from itertools import combinations
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from ecgkit.errors import EcgkitError, require_choice
from ecgkit.models.base import MostProbableMixin
from ecgkit.progress import track

Overrides = Mapping[Any, Mapping[str, Any]]
VOTINGS = ("majority", "weighted")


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
    """One classifier for each class, against all the others. The most confident one wins.

    Parameters
    ----------
    estimator : any scikit-learn classifier.
    sampler : an imbalanced-learn sampler or `SafeSMOTE`, run inside each subproblem.
    overrides : parameters for single subproblems, such as `{"N": {"hidden": 40}}`.

    Attributes
    ----------
    estimators_ : the fitted classifiers, by class.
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
    """One classifier for each pair of classes, and a vote.

    Parameters
    ----------
    estimator, sampler : as in `OneAgainstAll`.
    voting : "majority" counts wins and breaks ties by confidence; "weighted" adds confidences.
    overrides : parameters by pair, in either order, such as `{("S", "V"): {"hidden": 40}}`.

    Attributes
    ----------
    estimators_ : the fitted classifiers, by pair. Each says yes to the second of its pair.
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


def confidence(model: Any, x: np.ndarray) -> np.ndarray:
    """How strongly a fitted two-class model says yes, from 0 to 1, by the best means it has."""
    if hasattr(model, "predict_proba"):
        return np.asarray(model.predict_proba(x)[:, 1], dtype=float)
    if hasattr(model, "decision_function"):
        return np.asarray(expit(np.asarray(model.decision_function(x), dtype=float)))
    return np.asarray(model.predict(x), dtype=float)

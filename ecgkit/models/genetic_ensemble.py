"""An ensemble of any classifiers, whose vote is evolved."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.model_selection import StratifiedGroupKFold, StratifiedKFold, cross_val_predict
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from ecgkit._runtime.progress import track
from ecgkit.errors import EcgkitError
from ecgkit.models.evolution import check_budget
from ecgkit.models.voting import VotingSearch


class GeneticEnsemble(ClassifierMixin, BaseEstimator):
    """An ensemble of any classifiers, whose vote is tuned by a genetic algorithm.

    The search chooses which members vote, their weights, and a threshold for each class. Fitness
    comes from out-of-fold probabilities, which are computed once, so the search itself trains
    nothing.

    Parameters
    ----------
    members
        The classifiers, by name. One without `predict_proba` gives its whole vote to one class.
    goal
        The score to maximise: "accuracy", "mean sensitivity", or the F1 of one class, such as "S
        F1".
    population
        The number of chromosomes in each generation, at least 2.
    generations
        The number of generations, at least 1.
    mutation
        The probability that each gene of a child mutates, from 0 to 1.
    folds
        The number of cross-validation folds that give the out-of-fold probabilities.
    random_state
        The seed of the random numbers. With None, each fit gives a different result.

    Attributes
    ----------
    classes_
        The sorted class labels.
    members_
        Every member by name, fitted on all the training rows.
    out_of_fold_
        Each member's probabilities for rows that it was not trained on.
    search_
        The `VotingSearch` on those probabilities. Use it for more searches without training.
    evolution_, vote_
        The last `Generation` of the search, and its fittest `Vote`.

    Examples
    --------
    >>> from sklearn.datasets import make_blobs
    >>> from sklearn.naive_bayes import GaussianNB
    >>> from sklearn.tree import DecisionTreeClassifier
    >>> from ecgkit.models import GeneticEnsemble
    >>> x, labels = make_blobs(90, centers=3, random_state=0)
    >>> members = {"Bayes": GaussianNB(), "tree": DecisionTreeClassifier()}
    >>> ensemble = GeneticEnsemble(members, population=8, generations=3).fit(x, labels)
    >>> ensemble.vote_.weights.shape, ensemble.predict_proba(x).shape
    ((2,), (90, 3))
    """

    def __init__(
        self,
        members: Mapping[str, Any],
        goal: str = "mean sensitivity",
        population: int = 40,
        generations: int = 30,
        mutation: float = 0.15,
        folds: int = 4,
        random_state: int | None = 0,
    ) -> None:
        self.members = members
        self.goal = goal
        self.population = population
        self.generations = generations
        self.mutation = mutation
        self.folds = folds
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """Train the members, and search for the best vote.

        Parameters
        ----------
        X
            The features, of shape (rows, columns).
        y
            The class label of each row.
        groups
            The record of each row. Give it if the test is on new patients: then no record is split
            between folds.
        """
        x, labels = validate_data(self, X, y, ensure_min_samples=2)
        check_classification_targets(labels)
        self.classes_ = np.unique(labels)
        self._check_settings(labels)
        folds = self._split(x, labels, groups)
        self.members_, self.out_of_fold_ = {}, {}
        for name, member in track(list(self.members.items()), "Training members"):
            method = _method(member)
            predicted = cross_val_predict(member, x, labels, cv=folds, method=method)
            self.out_of_fold_[name] = self._as_probabilities(predicted)
            self.members_[name] = clone(member).fit(x, labels)
        self.search_ = VotingSearch(self.out_of_fold_, labels)
        *_, self.evolution_ = self.search_.evolve(
            self.goal, self.population, self.generations, self.mutation, self.random_state
        )
        self.vote_ = self.search_.vote(self.evolution_.genes)
        return self

    def member_probabilities(self, X: ArrayLike) -> dict[str, np.ndarray]:
        """Each member's probabilities, with a column for each of `classes_`."""
        check_is_fitted(self)
        x = validate_data(self, X, reset=False)
        return {
            name: self._as_probabilities(getattr(member, _method(member))(x))
            for name, member in self.members_.items()
        }

    def predict_proba(self, X: ArrayLike) -> np.ndarray:
        """Each class's share of the vote. The thresholds tilt these, so they are not calibrated."""
        probabilities = self.member_probabilities(X)
        return self.vote_.predict_proba(probabilities)

    def predict(self, X: ArrayLike) -> np.ndarray:
        """The class that wins the vote."""
        probabilities = self.member_probabilities(X)
        return self.vote_.predict(probabilities)

    def _check_settings(self, labels: np.ndarray) -> None:
        """Refuse a mistake now, and not after the members have trained."""
        if not isinstance(self.members, Mapping) or not self.members:
            raise EcgkitError(
                'Give the members by name, such as {"tree": DecisionTreeClassifier()}.'
            )
        check_budget(self.population, self.generations, self.mutation)
        trial = VotingSearch({"truth": self._as_probabilities(labels)}, labels)
        trial.fitness(trial.plain, self.goal)

    def _split(self, x: np.ndarray, labels: np.ndarray, groups: ArrayLike | None) -> list[Any]:
        if groups is not None and len(np.unique(np.asarray(groups))) < self.folds:
            raise EcgkitError(
                f"{self.folds} folds need as many records. Lower `folds`, or add some."
            )
        splitter = StratifiedKFold if groups is None else StratifiedGroupKFold
        folds = splitter(self.folds, shuffle=True, random_state=self.random_state)
        return list(folds.split(x, labels, groups))

    def _as_probabilities(self, predicted: np.ndarray) -> np.ndarray:
        return (
            predicted
            if predicted.ndim == 2
            else (predicted[:, None] == self.classes_).astype(float)
        )


def _method(member: Any) -> str:
    return "predict_proba" if hasattr(member, "predict_proba") else "predict"

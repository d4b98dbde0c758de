"""Searching for the best way to combine given class probabilities. Nothing is trained here."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ecgkit.errors import EcgkitError, require_choice
from ecgkit.models.evolution import Generation, evolve, evolve_front, gene_weights

THRESHOLD_RANGE = 100  # The highest threshold over the lowest.


@dataclass(frozen=True, eq=False)
class Vote:
    """A rule for weighted soft voting, with a threshold for each class.

    It averages the members' probabilities by `weights`, and divides each class's average by its
    threshold. The class with the highest result wins.

    Attributes
    ----------
    members
        The name of each member.
    classes
        The class of each column of the probabilities, as an array.
    weights
        The weight of each member, as an array. A member with weight 0 does not vote.
    thresholds
        The threshold of each class, as an array. A lower threshold makes a class win more often.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.models import Vote
    >>> classes, weights = np.array(["N", "S"]), np.array([0.5, 0.5])
    >>> vote = Vote(("a", "b"), classes, weights, thresholds=np.array([1, 0.25]))
    >>> vote.predict({"a": [[0.8, 0.2]], "b": [[0.6, 0.4]]}).tolist()  # 0.3 / 0.25 > 0.7 / 1
    ['S']
    """

    members: tuple[str, ...]
    classes: np.ndarray
    weights: np.ndarray
    thresholds: np.ndarray

    def predict_proba(self, probabilities: Mapping[str, ArrayLike]) -> np.ndarray:
        """Divide the weighted mean by the thresholds, and scale each row to add up to 1.

        Parameters
        ----------
        probabilities
            Each member's probabilities by name, of shape (rows, classes). A member with weight 0
            may be absent.

        Returns
        -------
        numpy.ndarray
            Each class's share of the vote, of shape (rows, classes).
        """
        used = [name for name, weight in zip(self.members, self.weights, strict=True) if weight]
        stacked = _stack(probabilities, used, len(self.classes))
        scores = np.tensordot(self.weights[self.weights > 0], stacked, 1) / self.thresholds
        return np.asarray(scores / scores.sum(axis=1, keepdims=True))

    def predict(self, probabilities: Mapping[str, ArrayLike]) -> np.ndarray:
        """The winning class of each row. The argument is the same as for `predict_proba`."""
        return np.asarray(self.classes[self.predict_proba(probabilities).argmax(axis=1)])


def _stack(given: Mapping[str, ArrayLike], names: Sequence[str], n_classes: int) -> np.ndarray:
    if not names or any(name not in given for name in names):
        raise EcgkitError(f"Probabilities are missing. Give those of {list(names) or 'a member'}.")
    arrays = [np.asarray(given[name], dtype=float) for name in names]
    for name, array in zip(names, arrays, strict=True):
        is_shaped = array.shape == (*arrays[0].shape[:1], n_classes)
        if not (is_shaped and np.isfinite(array).all() and (array >= 0).all()):
            raise EcgkitError(
                f"The member {name!r} gave an array of shape {array.shape}. Give each member one "
                f"row of {n_classes} finite probabilities for every beat."
            )
    return np.array(arrays)


class VotingSearch:
    """Score ways to combine the probabilities of some classifiers, and search for the best.

    A chromosome has one gene for each member's weight, and then one for each class's threshold.
    Every gene is from 0 to 1. Nothing is trained here.

    Parameters
    ----------
    probabilities
        Each member's out-of-fold probabilities by name, of shape (rows, classes).
    labels
        The true class of each row.
    classes
        The class of each column. By default these are the sorted labels, as in scikit-learn.

    Attributes
    ----------
    goals
        The scores that a search can maximise: "accuracy", "mean sensitivity", and the F1 of each
        class, such as "S F1".
    plain
        The chromosome of plain voting, with equal weights and equal thresholds.

    Examples
    --------
    >>> from ecgkit.models import VotingSearch
    >>> probabilities = {"a": [[0.9, 0.1], [0.4, 0.6]], "b": [[0.8, 0.2], [0.9, 0.1]]}
    >>> search = VotingSearch(probabilities, ["N", "S"])
    >>> search.fitness(search.plain, "accuracy")
    50.0
    >>> *_, last = search.evolve("accuracy", population=6, generations=2)
    >>> search.vote(last.genes).predict(probabilities).tolist()
    ['N', 'S']
    """

    def __init__(
        self,
        probabilities: Mapping[str, ArrayLike],
        labels: ArrayLike,
        classes: ArrayLike | None = None,
    ) -> None:
        labels = np.asarray(labels)
        self.members = tuple(probabilities)
        self.classes = np.unique(labels) if classes is None else np.asarray(classes)
        stacked = _stack(probabilities, self.members, len(self.classes))
        if labels.shape != stacked.shape[1:2] or not np.isin(labels, self.classes).all():
            raise EcgkitError(f"Give one label for every row, each one of {self.classes.tolist()}.")
        # Beats last, so that each step of `counts` runs over one long row.
        self._stacked = np.ascontiguousarray(stacked.transpose(0, 2, 1))
        self._cells = (labels[:, None] == self.classes).argmax(axis=1) * len(self.classes)
        self.goals = ("accuracy", "mean sensitivity", *(f"{label} F1" for label in self.classes))
        self.plain = np.full(len(self.members) + len(self.classes), 0.5)

    def vote(self, genes: np.ndarray) -> Vote:
        """The rule that a chromosome stands for."""
        members, classes = genes[: len(self.members)], genes[len(self.members) :]
        thresholds = THRESHOLD_RANGE ** (classes - classes.max())
        return Vote(self.members, self.classes, gene_weights(members), thresholds)

    def counts(self, genes: np.ndarray) -> np.ndarray:
        """The chromosome's confusion matrix, with true classes as rows."""
        vote, size = self.vote(genes), len(self.classes)
        scores = np.tensordot(vote.weights, self._stacked, 1) / vote.thresholds[:, None]
        winners, highest = np.zeros_like(self._cells), scores[0]
        for column in range(1, size):  # Several times quicker than argmax down the columns.
            winners[scores[column] > highest] = column
            highest = np.maximum(highest, scores[column])
        return np.bincount(self._cells + winners, minlength=size**2).reshape(size, size)

    def fitness(self, genes: np.ndarray, goal: str) -> float:
        """Score one chromosome.

        Parameters
        ----------
        genes
            The chromosome, of shape (members + classes,).
        goal
            One of `goals`.

        Returns
        -------
        float
            The score in percent.
        """
        require_choice("goal", goal, self.goals)
        counts = self.counts(genes)
        hits, true, predicted = np.diag(counts), counts.sum(axis=1), counts.sum(axis=0)
        accuracy, sensitivity = hits.sum() / true.sum(), np.mean(hits[true > 0] / true[true > 0])
        f1 = 2 * hits / np.maximum(true + predicted, 1)
        return float(100 * (accuracy, sensitivity, *f1)[self.goals.index(goal)])

    def evolve(
        self,
        goal: str,
        population: int = 40,
        generations: int = 30,
        mutation: float = 0.15,
        seed: int | None = 0,
    ) -> Iterator[Generation]:
        """Run a genetic search that starts from plain voting and from each member alone.

        Parameters
        ----------
        goal
            The score to maximise, one of `goals`.
        population
            The number of chromosomes in each generation, at least 2.
        generations
            The number of generations, at least 1.
        mutation
            The probability that each gene of a child mutates, from 0 to 1.
        seed
            The seed of the random numbers.

        Yields
        ------
        Generation
            The search after each generation. Pass its `genes` to `vote` to get the rule.
        """
        lone = [np.r_[row, self.plain[len(self.members) :]] for row in np.eye(len(self.members))]
        settings = (population, generations, mutation, seed, [self.plain, *lone])
        return evolve(lambda genes: self.fitness(genes, goal), len(self.plain), *settings)

    def pareto_front(
        self,
        label: str = "S",
        population: int = 60,
        generations: int = 30,
        mutation: float = 0.15,
        seed: int | None = 0,
    ) -> list[Vote]:
        """Search for the best trade-offs between one class's true and false positives (NSGA-II).

        Parameters
        ----------
        label
            The class.
        population
            The number of chromosomes in each generation, at least 2.
        generations
            The number of generations, at least 1.
        mutation
            The probability that each gene of a child mutates, from 0 to 1.
        seed
            The seed of the random numbers.

        Returns
        -------
        list of Vote
            The Pareto front: the votes that no other vote of the last generation beats on both
            counts. The vote that finds the fewest beats comes first.
        """
        require_choice("class", label, self.classes.tolist())
        column = self.classes.tolist().index(label)

        def goals(genes: np.ndarray) -> tuple[float, float]:
            alarms = self.counts(genes)[:, column]
            return alarms[column], alarms[column] - alarms.sum()

        front = evolve_front(goals, len(self.plain), population, generations, mutation, seed)
        return [self.vote(genes) for genes in front]

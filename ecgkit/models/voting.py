"""Searching for the best way to combine given class probabilities. Nothing is trained here."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ecgkit.errors import EcgkitError, require_choice
from ecgkit.models.evolution import Generation, evolve, evolve_front, gene_weights

THRESHOLD_RANGE = 100  # The highest threshold over the lowest.


@dataclass(frozen=True, eq=False)
class Vote:
    """A rule: average the members by `weights`, and take the class furthest over its threshold."""

    members: tuple[str, ...]
    classes: np.ndarray
    weights: np.ndarray
    thresholds: np.ndarray

    def predict_proba(self, probabilities: Mapping[str, ArrayLike]) -> np.ndarray:
        """The weighted mean over the thresholds, summing to 1. Unused members may be absent."""
        used = [name for name, weight in zip(self.members, self.weights, strict=True) if weight]
        stacked = _stack(probabilities, used, len(self.classes))
        scores = np.tensordot(self.weights[self.weights > 0], stacked, 1) / self.thresholds
        return np.asarray(scores / scores.sum(axis=1, keepdims=True))

    def predict(self, probabilities: Mapping[str, ArrayLike]) -> np.ndarray:
        """The winning class of each row."""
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
    """Score and search votes. A chromosome has a gene for each member, then one for each class.

    Parameters
    ----------
    probabilities : each member's out-of-fold probabilities, by name: a row for each label.
    labels : the true classes.
    classes : the class of each column. By default the sorted labels, as in scikit-learn.

    Attributes
    ----------
    goals : "accuracy", "mean sensitivity", and an F1 for each class, such as "S F1".
    plain : the chromosome of plain voting, with equal weights and equal thresholds.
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
        """The chromosome's score on the goal, in percent."""
        require_choice("goal", goal, self.goals)
        counts = self.counts(genes)
        hits, true, said = np.diag(counts), counts.sum(axis=1), counts.sum(axis=0)
        accuracy, sensitivity = hits.sum() / true.sum(), np.mean(hits[true > 0] / true[true > 0])
        f1 = 2 * hits / np.maximum(true + said, 1)
        return float(100 * (accuracy, sensitivity, *f1)[self.goals.index(goal)])

    def evolve(
        self,
        goal: str,
        population: int = 40,
        generations: int = 30,
        mutation: float = 0.15,
        seed: int | None = 0,
    ) -> Iterator[Generation]:
        """The search, generation by generation, starting from plain voting and lone members."""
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
        """The best trades of this class's beats found against its false alarms, fewest first."""
        require_choice("class", label, self.classes.tolist())
        column = self.classes.tolist().index(label)

        def goals(genes: np.ndarray) -> tuple[float, float]:
            alarms = self.counts(genes)[:, column]
            return alarms[column], alarms[column] - alarms.sum()

        front = evolve_front(goals, len(self.plain), population, generations, mutation, seed)
        return [self.vote(genes) for genes in front]

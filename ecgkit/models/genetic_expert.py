"""One classifier whose inputs and settings are evolved."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from ecgkit.errors import EcgkitError, require_choice
from ecgkit.models.evolution import evolve, gene_weights
from ecgkit.models.experts import KINDS, Fitted

SETTINGS = 2
MARGIN_SOFTNESS = 0.1


def _squared_distances(rows: np.ndarray, others: np.ndarray) -> np.ndarray:
    distances = rows @ others.T  # For an array and itself, NumPy computes only half.
    distances *= -2
    distances += np.einsum("ij,ij->i", rows, rows)[:, None]
    distances += np.einsum("ij,ij->i", others, others)
    return np.asarray(np.maximum(distances, 0, out=distances))


def soft_accuracy(scores: np.ndarray, targets: np.ndarray) -> float:
    """Accuracy with part marks for close calls. A plain count of errors has too many ties."""
    own = targets.astype(bool)
    margins = scores[own] - np.where(own, -np.inf, scores).max(axis=1)
    return float(100 * expit(margins / MARGIN_SOFTNESS).mean())


class GeneticExpert(ClassifierMixin, BaseEstimator):
    """A classifier whose features and hyperparameters are chosen by a genetic algorithm.

    The search finds two hyperparameters, and a weight for each block of columns. A weight may be 0.
    Fitness is a smoothed leave-one-out accuracy on the training rows. Memory grows with the square
    of the number of rows, so use at most a few thousand.

    Parameters
    ----------
    kind : {"svm", "knn", "pnn", "rbf"}
        The classifier: a least-squares support vector machine, k nearest neighbours, a
        probabilistic neural network, or a radial basis function network.
    blocks
        The block of each column, such as its frequency band, of shape (columns,). By default, each
        column is a block of its own.
    population
        The number of chromosomes in each generation, at least 2.
    generations
        The number of generations, at least 1.
    mutation
        The probability that each gene of a child mutates, from 0 to 1.
    start
        Chromosomes for the first generation, in addition to one that uses every block. Each has two
        genes for the hyperparameters, and then one for each block.
    random_state
        The seed of the random numbers. With None, each fit gives a different result.

    Attributes
    ----------
    classes_
        The sorted class labels.
    genes_, weights_
        The fittest chromosome, and the weight that it gives each block.
    left_out_
        The class scores of each training row when that row is left out, of shape (rows, classes).
    accuracy_
        The accuracy of those scores, in percent. It is optimistic, because the search used them.

    Examples
    --------
    >>> from sklearn.datasets import make_blobs
    >>> from ecgkit.models import GeneticExpert
    >>> x, labels = make_blobs(60, n_features=4, centers=3, random_state=0)
    >>> expert = GeneticExpert("knn", blocks=[0, 0, 1, 1], generations=2).fit(x, labels)
    >>> expert.weights_.shape, expert.class_scores(x).shape
    ((2,), (60, 3))
    """

    def __init__(
        self,
        kind: str = "svm",
        blocks: ArrayLike | None = None,
        population: int = 12,
        generations: int = 5,
        mutation: float = 0.15,
        start: Sequence[np.ndarray] = (),
        random_state: int | None = 0,
    ) -> None:
        self.kind = kind
        self.blocks = blocks
        self.population = population
        self.generations = generations
        self.mutation = mutation
        self.start = start
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Run the search, and keep the training rows."""
        require_choice("kind", self.kind, KINDS)
        x, labels = validate_data(self, X, y, dtype=float, ensure_min_samples=2)
        check_classification_targets(labels)
        blocks = np.arange(x.shape[1]) if self.blocks is None else np.asarray(self.blocks)
        if blocks.shape != x.shape[1:]:
            raise EcgkitError(f"There are {x.shape[1]} columns. Give `blocks` one entry for each.")
        self.classes_, codes = np.unique(labels, return_inverse=True)
        self._blocks = np.unique(blocks, return_inverse=True)[1]
        self._x, self._targets = x, np.eye(len(self.classes_))[codes]
        self._mean, self._variance = x.mean(axis=0), x.var(axis=0)
        plain = np.full(SETTINGS + self._blocks.max() + 1, 0.5)
        *_, last = evolve(
            lambda genes: soft_accuracy(self._train(genes)[0], self._targets),
            len(plain),
            self.population,
            self.generations,
            self.mutation,
            self.random_state,
            [plain, *self.start],
        )
        self.genes_, self.weights_ = last.genes, gene_weights(last.genes[SETTINGS:])
        self.left_out_ = self._train(self.genes_)[0]
        self.accuracy_ = float(100 * np.mean(self.left_out_.argmax(axis=1) == codes))
        return self

    def class_scores(self, X: ArrayLike) -> np.ndarray:
        """A score for each class, near 1 for the likeliest and near 0 for the others."""
        check_is_fitted(self)
        new = self._project(validate_data(self, X, dtype=float, reset=False), self.genes_)
        score = self._train(self.genes_)[1]
        return score(_squared_distances(new, self._project(self._x, self.genes_)))

    def predict(self, X: ArrayLike) -> np.ndarray:
        """The class with the highest score."""
        winners = self.class_scores(X).argmax(axis=1)
        return np.asarray(self.classes_[winners])

    def _project(self, x: np.ndarray, genes: np.ndarray) -> np.ndarray:
        """The chosen columns, weighted so that training rows lie 1 apart in the mean square."""
        weights = gene_weights(genes[SETTINGS:])[self._blocks]
        spread, used = 2 * weights @ self._variance, weights > 0
        return np.asarray((x[:, used] - self._mean[used]) * np.sqrt(weights[used] / (spread or 1)))

    def _train(self, genes: np.ndarray) -> Fitted:
        rows = self._project(self._x, genes)
        return KINDS[self.kind](_squared_distances(rows, rows), self._targets, genes[:SETTINGS])

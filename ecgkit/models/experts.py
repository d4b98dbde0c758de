"""Four classifiers that need only distances, and know their own leave-one-out scores.

Each takes the squared distances between the training rows, their one-hot labels, and two genes.
It returns every row's class scores as if that row had been left out, and a function that scores
new rows from their distances to the training rows. No refitting is needed, so a search is cheap.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.linalg import cho_solve, cholesky, lapack, solve_triangular

Scorer = Callable[[np.ndarray], np.ndarray]
Fitted = tuple[np.ndarray, Scorer]
MOST_NEIGHBOURS = 5
CENTRES_PER_CLASS = 20
LARGEST_EXPONENT = 50  # Smaller kernel values add nothing, and are slow to compute with.


def on_log_scale(gene: float, low: float, high: float) -> float:
    """The setting that a gene between 0 and 1 stands for."""
    return float(low * (high / low) ** gene)


def _gaussian(distances: np.ndarray, gamma: float) -> np.ndarray:
    exponent = distances * -gamma
    return np.asarray(np.exp(np.maximum(exponent, -LARGEST_EXPONENT, out=exponent), out=exponent))


def _without_self(distances: np.ndarray) -> np.ndarray:
    others = distances.copy()
    np.fill_diagonal(others, np.inf)
    return others


def svm(distances: np.ndarray, targets: np.ndarray, genes: np.ndarray) -> Fitted:
    """A least-squares support vector machine with a Gaussian kernel, one class against the rest."""
    gamma, ridge = on_log_scale(genes[0], 1, 50), on_log_scale(genes[1], 1e-3, 3)
    kernel = _gaussian(distances, gamma)
    kernel[np.diag_indices_from(kernel)] += ridge
    factor = cholesky(kernel.T, lower=True, overwrite_a=True, check_finite=False)
    weights = cho_solve((factor, True), targets, check_finite=False)
    inverse, _ = lapack.dtrtri(factor, lower=True, overwrite_c=True)
    left_out = targets - weights / np.einsum("ij,ij->j", inverse, inverse)[:, None]
    return left_out, lambda new: _gaussian(new, gamma) @ weights


def knn(distances: np.ndarray, targets: np.ndarray, genes: np.ndarray) -> Fitted:
    """The k nearest neighbours, of which the nearer count for more."""
    k = min(1 + int(genes[0] * MOST_NEIGHBOURS), MOST_NEIGHBOURS, len(targets) - 1)

    def score(new: np.ndarray) -> np.ndarray:
        remaining, rows = new.copy(), np.arange(len(new))
        votes = np.zeros((len(new), targets.shape[1]))
        for _ in range(k):  # For so few, this is far quicker than sorting.
            nearest = remaining.argmin(axis=1)
            closeness = (remaining[rows, nearest] + 1e-9) ** (-4 * genes[1])
            votes += closeness[:, None] * targets[nearest]
            remaining[rows, nearest] = np.inf
        return np.asarray(votes / votes.sum(axis=1, keepdims=True))

    return score(_without_self(distances)), score


def _parzen(new: np.ndarray, gamma: float, votes: np.ndarray) -> np.ndarray:
    density = _gaussian(new - new.min(axis=1, keepdims=True), gamma) @ votes
    return np.asarray(density / density.sum(axis=1, keepdims=True))


def pnn(distances: np.ndarray, targets: np.ndarray, genes: np.ndarray) -> Fitted:
    """A probabilistic neural network: a Gaussian on every row. The second gene lifts rare classes.

    The classes' weights count all training rows, the left-out one too.
    """
    votes = targets / targets.sum(axis=0) ** genes[1]
    score = partial(_parzen, gamma=on_log_scale(genes[0], 10, 1000), votes=votes)
    return score(_without_self(distances)), score


def rbf(distances: np.ndarray, targets: np.ndarray, genes: np.ndarray) -> Fitted:
    """A radial-basis network: Gaussians on some rows of each class, then ridge regression.

    Leaving a row out refits the output layer and keeps the centres.
    """
    gamma, ridge = on_log_scale(genes[0], 0.5, 20), on_log_scale(genes[1], 1e-5, 1)
    members = [np.flatnonzero(column) for column in targets.T]
    centres = np.concatenate([rows[:: -(-len(rows) // CENTRES_PER_CLASS)] for rows in members])
    hidden = _gaussian(distances[:, centres], gamma)
    factor = cholesky(hidden.T @ hidden + ridge * np.eye(len(centres)), lower=True)
    weights = cho_solve((factor, True), hidden.T @ targets)
    leverage = (solve_triangular(factor, hidden.T, lower=True, check_finite=False) ** 2).sum(axis=0)
    left_out = targets - (targets - hidden @ weights) / (1 - leverage[:, None])
    return left_out, lambda new: _gaussian(new[:, centres], gamma) @ weights


KINDS = {"svm": svm, "knn": knn, "pnn": pnn, "rbf": rbf}

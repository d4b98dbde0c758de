"""A Gaussian process that learns how one recording departs from its first reading."""

from functools import cached_property

import numpy as np

from ecgkit.models.sequence import softened

TEMPERATURE = 3.0  # Scores are cube roots of probabilities, so that an answer can move a sure one.
NOISE = 1.0  # How little one answer is trusted, against a variance of 1 before any.
EXPECTED_SHIFT = 0.18  # How far an answer should move a score, for each unit of its spread.
POOL = 800  # Beats among which the next question is sought.


class Learner:
    """Scores for each beat and answer, which each answer moves for the beats like it.

    `points` has a row for each beat, and `probabilities` a column for each possible answer. `pool`
    holds the rows among which a question is sought.
    """

    def __init__(self, points: np.ndarray, probabilities: np.ndarray, noise: float = NOISE) -> None:
        self.noise = noise
        self.points, self.first = points, softened(probabilities, TEMPERATURE)
        self.scores = self.first
        self._answers: list[tuple[int, int]] = []
        # An answer takes the outer square of its row here from the covariance, which is too large
        # to hold for a whole day.
        self._taken = np.empty((0, len(points)), np.float32)
        self._residuals = np.empty((0, probabilities.shape[1]), np.float32)
        self.pool, self._pool_weights = _pool(probabilities)

    @cached_property
    def _pool_similarity(self) -> np.ndarray:
        return similarity(self.points[self.pool], self.points[self.pool])

    def teach(self, answers: list[tuple[int, int]]) -> None:
        """Take these (beat, column) answers in place of the last. What both begin with is kept."""
        pairs = zip(answers, self._answers, strict=False)
        same = next((n for n, (a, b) in enumerate(pairs) if a != b), len(answers))
        del self._answers[same:]
        for beat, column in answers[len(self._answers) :]:
            self._learn(beat, column)
        count = len(self._answers)
        self.scores = self.first + self._taken[:count].T @ self._residuals[:count]

    def _learn(self, beat: int, column: int) -> None:
        count = len(self._answers)
        if count == len(self._taken):
            self._taken, self._residuals = (
                np.pad(rows, ((0, 32), (0, 0))) for rows in (self._taken, self._residuals)
            )
        taken, own = self._taken[:count], self._taken[:count, beat].copy()
        covariance = similarity(self.points, self.points[[beat]])[:, 0] - own @ taken
        spread = np.sqrt(covariance[beat] + self.noise)
        expected = self.first[beat] + own @ self._residuals[:count]
        self._taken[count] = covariance / spread
        self._residuals[count] = (np.eye(len(expected))[column] - expected) / spread
        self._answers.append((beat, column))

    def probabilities(self) -> np.ndarray:
        """The scores as probabilities. Without answers, those of the first reading."""
        return softened(self.scores.clip(0), 1 / TEMPERATURE)

    def margins(self) -> np.ndarray:
        """How far each beat's best score is ahead of its second best."""
        second, best = np.partition(self.scores, -2, axis=1)[:, -2:].T
        return np.asarray(best - second)

    def most_telling(self, is_open: np.ndarray) -> int:
        """The open beat whose answer is expected to put most other labels right."""
        margins = self.margins()
        if not is_open[self.pool].any():
            return int(np.where(is_open, margins, np.inf).argmin())
        taken = self._taken[: len(self._answers), self.pool]
        covariance = self._pool_similarity - taken.T @ taken
        # Row i, column j: how far the answer for j may move the scores of i.
        moves = np.abs(covariance) / np.sqrt(covariance.diagonal() + self.noise) + 1e-6
        behind = margins[self.pool, None].astype(np.float32) / (EXPECTED_SHIFT * moves)
        worth = self._pool_weights @ (moves * np.exp(-np.minimum(behind, 60)))
        return int(self.pool[np.where(is_open[self.pool], worth, -1).argmax()])


def similarity(points: np.ndarray, others: np.ndarray) -> np.ndarray:
    """exp(-d² / 2) for each pair, where d is their distance."""
    squares = [np.einsum("ij,ij->i", rows, rows) for rows in (points, others)]
    distances = squares[0][:, None] + squares[1] - 2 * points @ others.T
    # Smaller numbers would be no different, and make the processor crawl.
    return np.asarray(np.exp(-distances.clip(0, 40) / 2))


def _pool(probabilities: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A sample that favours doubtful beats, and the number of beats that each one stands for."""
    if len(probabilities) <= POOL:
        return np.arange(len(probabilities)), np.ones(len(probabilities), np.float32)
    share = np.sqrt((1 - np.sum(probabilities**2, axis=1)).clip(0)) + 0.05
    for _ in range(10):
        share = np.minimum(share * POOL / share.sum(), 1)
    drawn = np.sort(np.argsort(np.random.default_rng(0).random(len(share)) / share)[:POOL])
    return drawn, (1 / share[drawn]).astype(np.float32)

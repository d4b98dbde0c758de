"""A run that was just made, with what it said of every beat."""

from dataclasses import dataclass

import numpy as np

from ecgkit.workbench.summary import Summary


@dataclass(frozen=True, eq=False, repr=False)
class Result(Summary):
    """A `Summary`, and a row for each scored beat.

    Attributes
    ----------
    labels, predicted : the true class, and the one that was given.
    scores : a column for each class, before the thresholds.
    records, places : the beat's record, and its row in `load_beats(record)`.
    computed : the stages that had to be computed. All others came from the caches.
    """

    labels: np.ndarray
    predicted: np.ndarray
    scores: np.ndarray
    records: np.ndarray
    places: np.ndarray
    computed: tuple[str, ...]

    def cell(self, true: str, predicted: str) -> np.ndarray:
        """The rows of the beats in one cell of the confusion matrix, in record order."""
        rows = np.flatnonzero((self.labels == true) & (self.predicted == predicted))
        return rows[np.argsort(self.records[rows], kind="stable")]

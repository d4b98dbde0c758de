"""A run that was just made, with what it said of every beat."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field

import numpy as np
import pandas as pd

from ecgkit.workbench.protocols import classes_of
from ecgkit.workbench.settings import Settings
from ecgkit.workbench.sources import Annotated
from ecgkit.workbench.summary import Summary, marked


def thresholds_of(settings: Settings) -> list[float]:
    """What each class's score is divided by."""
    thresholds = {"S": settings.s_threshold, "V": settings.v_threshold}
    return [thresholds.get(label, 1.0) for label in classes_of(settings.protocol)]


@dataclass(frozen=True, eq=False, repr=False)
class Result(Summary):
    """A `Summary`, and a row for each beat that the first seed scored.

    Attributes
    ----------
    labels, predicted : the true class, and the one that was given.
    scores : a column for each class, before the thresholds.
    records, places, samples : the beat's record, its number there, and its sample.
    rates, sources : by record, its sampling rate and how it is read.
    computed : the stages that had to be computed. All others came from the caches.
    """

    labels: np.ndarray
    predicted: np.ndarray
    scores: np.ndarray
    records: np.ndarray
    places: np.ndarray
    computed: tuple[str, ...]
    _: KW_ONLY
    samples: np.ndarray = field(default_factory=lambda: np.empty(0, int))
    rates: Mapping[str, float] = field(default_factory=dict)
    sources: Mapping[str, Annotated] = field(default_factory=dict)

    def cell(self, true: str, predicted: str) -> np.ndarray:
        """The rows of the beats in one cell of the confusion matrix, in record order."""
        rows = np.flatnonzero((self.labels == true) & (self.predicted == predicted))
        return rows[np.argsort(self.records[rows], kind="stable")]

    def predictions(self) -> pd.DataFrame:
        """A row for each scored beat: where it is, its class, its label and its scores."""
        table = pd.DataFrame({"record": self.records, "sample": self.samples})
        table["time_s"] = table["sample"] / table["record"].map(self.rates)
        table["true"], table["label"] = self.labels, self.predicted
        table[[f"score_{label}" for label in self.confusion.classes]] = self.scores
        return marked(table.sort_values(["record", "sample"], ignore_index=True), self.data)

"""Beat-by-beat scores by the rules of the ANSI/AAMI EC57 standard."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ecgkit.beats import CLASSES, match_peaks
from ecgkit.evaluation.metrics import Confusion, confusion, percent

LEARNING_SECONDS = 300
# Unlike the papers, the standard counts the escape beats `e`, `j` and `n` as S.
SYMBOLS = {"N": "NLRB", "S": "AaJSejn", "V": "VEr", "F": "F", "Q": "/fQ?"}
NONE = "none"
# For a label, the true classes that do not count as its false positives.
EXCUSED = {"S": ["Q"], "V": ["F", "Q"]}
Marks = tuple[np.ndarray, np.ndarray]  # Sorted samples, and WFDB symbols.


@dataclass(frozen=True, eq=False, repr=False)
class BeatScores:
    """Beat-by-beat scores by the rules of EC57. `ecgkit.analysis.score` returns them.

    Attributes
    ----------
    confusion
        The confusion matrix. It has the five AAMI classes, and "none" for missed and false beats.
    start_s
        The time in seconds from which beats were counted.
    """

    confusion: Confusion
    start_s: float

    def table(self) -> pd.DataFrame:
        """Se and +P by the standard, beside the papers' +P, which counts every wrong call."""
        counts = pd.DataFrame(self.confusion.counts, *[list(self.confusion.classes)] * 2)
        paired = counts.loc[list(CLASSES), list(CLASSES)].to_numpy().sum()
        false, missed = counts.loc[NONE].sum(), counts[NONE].sum()
        rows = {"any beat": [paired, paired + missed, paired + false, paired + false]}
        for label in CLASSES:
            called = counts[label]
            counted = called.drop(EXCUSED.get(label, []))
            rows[label] = [called[label], counts.loc[label].sum(), counted.sum(), called.sum()]
        right, *wholes = np.array(list(rows.values())).T
        names = "Se", "+P (EC57)", "+P (papers)"
        scores = {name: percent(right, whole) for name, whole in zip(names, wholes, strict=True)}
        return pd.DataFrame({"beats": wholes[0], **scores}, index=list(rows)).round(2)

    @property
    def period(self) -> str:
        """What was scored, in words."""
        if self.start_s == LEARNING_SECONDS:
            return "Scored by EC57's rules, which leave out the first five minutes."
        return f"Scored by EC57's rules, but from {self.start_s:g} s, not from five minutes."

    def __repr__(self) -> str:
        classes = list(self.confusion.classes)
        matrix = pd.DataFrame(self.confusion.counts, classes, classes)
        table = self.table().to_string(na_rep="-")
        return f"{self.period}\n\n{table}\n\nRows: the reference. Columns: the labels.\n{matrix}"


def compare_beats(reference: Marks, test: Marks, fs: float, start_s: float) -> BeatScores:
    """Pair beats within 150 ms. Nothing counts before `start_s`, or in marked flutter."""
    (true_at, true), (called_at, called) = _beats(reference), _beats(test)
    match = match_peaks(true_at, called_at, fs)
    places = np.r_[true_at[match.reference], true_at[match.missed], called_at[match.false]]
    rows = np.r_[true[match.reference], true[match.missed], np.full(len(match.false), NONE)]
    columns = np.r_[called[match.detected], np.full(len(match.missed), NONE), called[match.false]]
    counted = (places >= start_s * fs) & ~_in_flutter(reference, places)
    return BeatScores(confusion(rows[counted], columns[counted], (*CLASSES, NONE)), start_s)


def _beats(marks: Marks) -> tuple[np.ndarray, np.ndarray]:
    samples, symbols = marks
    labels = np.select([np.isin(symbols, list(own)) for own in SYMBOLS.values()], list(SYMBOLS), "")
    kept = (labels != "") & ~_in_flutter(marks, samples)
    return samples[kept], labels[kept]


def _in_flutter(marks: Marks, places: np.ndarray) -> np.ndarray:
    samples, symbols = marks
    is_edge = np.isin(symbols, ["[", "]"])
    begun = np.r_[False, symbols[is_edge] == "["]
    return np.asarray(begun[np.searchsorted(samples[is_edge], places)])

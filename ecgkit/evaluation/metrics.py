"""The confusion matrix, and every score that is read from it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ecgkit.beats.aami import CLASSES
from ecgkit.data import is_simulated
from ecgkit.errors import EcgkitError


def percent(part: ArrayLike, whole: ArrayLike) -> np.ndarray:
    """100 * part / whole. A ratio with no cases is undefined: NaN, not 0 or 100."""
    whole = np.asarray(whole, dtype=float)
    return np.asarray(100 * np.asarray(part) / np.where(whole > 0, whole, np.nan))


def labelled(table: pd.DataFrame) -> pd.DataFrame:
    """Mark a table of results as "SIMULATED" if this process works on simulated data.

    Parameters
    ----------
    table
        Any table of results. It is not changed.

    Returns
    -------
    pandas.DataFrame
        On simulated data, the table with "SIMULATED" as the name of its column axis, which shows
        in the top left corner. On real data, the table itself.

    Examples
    --------
    >>> import pandas as pd
    >>> from ecgkit.data import is_simulated
    >>> from ecgkit.evaluation import labelled
    >>> table = labelled(pd.DataFrame({"accuracy": [90.0]}))
    >>> (table.columns.name == "SIMULATED") == is_simulated()
    True
    """
    names = ["SIMULATED", *table.columns.names[1:]]
    return table.rename_axis(columns=names) if is_simulated() else table


@dataclass(frozen=True, eq=False)
class Confusion:
    """A confusion matrix, and the scores that are read from it. `confusion` makes one from labels.

    All scores are in percent. A score with no cases to count is NaN. The properties
    `sensitivity`, `positive_predictivity`, `specificity` and `f1` have a value for each class,
    and `table` shows them together. `accuracy` and `mean_sensitivity` are single numbers.

    Parameters
    ----------
    counts
        Numbers of beats, of shape (n_classes, n_classes). Rows are the true classes, and columns
        are the predicted classes.
    classes
        The names of the classes, in the order of the rows and columns.

    Examples
    --------
    >>> from ecgkit.evaluation import Confusion
    >>> result = Confusion([[90, 0], [5, 5]], classes=("N", "V"))
    >>> result.accuracy, result.mean_sensitivity
    (95.0, 75.0)
    >>> result.sensitivity.to_dict()
    {'N': 100.0, 'V': 50.0}
    """

    counts: np.ndarray
    classes: tuple[str, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "counts", np.asarray(self.counts))
        object.__setattr__(self, "classes", tuple(self.classes))
        if self.counts.shape != (len(self.classes),) * 2 or (self.counts < 0).any():
            raise EcgkitError(
                "Give counts of zero or more, with one row and column for each class."
            )

    @property
    def support(self) -> np.ndarray:
        """The number of beats that truly belong to each class."""
        return np.asarray(self.counts.sum(axis=1))

    @property
    def accuracy(self) -> float:
        """Correct beats over all beats."""
        return float(percent(np.trace(self.counts), self.counts.sum()))

    @property
    def one_against_rest_accuracy(self) -> float:
        """The mean one-vs-rest accuracy ("this class or not"), which some papers call accuracy."""
        return 100 - 2 * (100 - self.accuracy) / len(self.classes)

    @property
    def sensitivity(self) -> pd.Series:
        """Se, or recall: of the beats of a class, the share that was found."""
        return self._by_class(np.diag(self.counts), self.support)

    @property
    def positive_predictivity(self) -> pd.Series:
        """+P, or precision: of the beats given a label, the share that truly has that class."""
        return self._by_class(np.diag(self.counts), self.counts.sum(axis=0))

    @property
    def specificity(self) -> pd.Series:
        """Of the beats outside a class, the share that was kept out of it."""
        others = self.counts.sum() - self.support
        false_alarms = self.counts.sum(axis=0) - np.diag(self.counts)
        return self._by_class(others - false_alarms, others)

    @property
    def f1(self) -> pd.Series:
        """The harmonic mean of Se and +P."""
        return self._by_class(2 * np.diag(self.counts), self.support + self.counts.sum(axis=0))

    @property
    def mean_sensitivity(self) -> float:
        """Se averaged over the classes that occur: a rare class counts like a common one."""
        return float(self.sensitivity.mean())

    def baseline(self) -> Confusion:
        """The confusion matrix of a classifier that labels every one of the same beats N."""
        if "N" not in self.classes:
            raise EcgkitError("Always-N needs a class named N. Score these classes without it.")
        counts = np.zeros_like(self.counts)
        counts[:, self.classes.index("N")] = self.support
        return Confusion(counts, self.classes)

    def table(self) -> pd.DataFrame:
        """One row for each class: beats, Se, +P, specificity and F1."""
        columns = {
            "beats": self.support,
            "Se": self.sensitivity,
            "+P": self.positive_predictivity,
            "specificity": self.specificity,
            "F1": self.f1,
        }
        return labelled(pd.DataFrame(columns).round(2))

    def _by_class(self, part: np.ndarray, whole: np.ndarray) -> pd.Series:
        return pd.Series(percent(part, whole), index=list(self.classes))


def confusion(
    true: ArrayLike, predicted: ArrayLike, classes: Sequence[str] | None = None
) -> Confusion:
    """Count beats by their true class and their predicted class.

    Parameters
    ----------
    true, predicted
        The true and the predicted label of each beat, each of shape (n_beats,).
    classes
        The classes, in the order that you want. They must include every label that occurs. The
        default is the classes that occur, with the AAMI classes (N, S, V, F, Q) first.

    Returns
    -------
    Confusion
        The confusion matrix, with true classes as rows. Its `table` method shows the scores.

    Examples
    --------
    >>> from ecgkit.evaluation import confusion
    >>> result = confusion(true=["N", "N", "V", "V"], predicted=["N", "N", "N", "V"])
    >>> result.classes, result.counts.tolist(), result.accuracy
    (('N', 'V'), [[2, 0], [1, 1]], 75.0)
    """
    names, cells = cell_numbers(true, predicted, classes)
    counts = np.bincount(cells, minlength=len(names) ** 2)
    return Confusion(counts.reshape(len(names), len(names)), names)


def numbered(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The sorted distinct values, and each value's place among them, without sorting them all."""
    distinct = np.unique(values[np.r_[True, values[1:] != values[:-1]][: len(values)]])
    return distinct, np.searchsorted(distinct, values)


def cell_numbers(
    true: ArrayLike, predicted: ArrayLike, classes: Sequence[str] | None
) -> tuple[tuple[str, ...], np.ndarray]:
    """The classes, and each beat's place in the flattened confusion matrix."""
    true, predicted = np.asarray(true, dtype=str), np.asarray(predicted, dtype=str)
    if true.shape != predicted.shape or true.ndim != 1:
        raise EcgkitError(
            f"The true labels have shape {true.shape} and the predictions {predicted.shape}. "
            "Give one of each for every beat."
        )
    seen, codes = numbered(np.concatenate([true, predicted]))
    found = seen.tolist()
    if classes is None:
        classes = [label for label in dict.fromkeys([*CLASSES, *found]) if label in found]
    names = [str(label) for label in classes]
    if unknown := sorted(set(found) - set(names)):
        raise EcgkitError(f"The labels {unknown} are not in {names}. Add them to `classes`.")
    rows, columns = np.array([names.index(label) for label in found], int)[codes].reshape(2, -1)
    return tuple(names), rows * len(names) + columns


def summary(result: Confusion) -> dict[str, float]:
    """One row of a results table: accuracy, mean Se, and each class's Se and +P."""
    row = {"accuracy": result.accuracy, "mean Se": result.mean_sensitivity}
    for label in result.classes:
        row[f"{label} Se"] = result.sensitivity[label]
        row[f"{label} +P"] = result.positive_predictivity[label]
    return row


def compare(
    results: Mapping[str, Confusion], published: Mapping[str, float] | None = None
) -> pd.DataFrame:
    """Put the scores of several classifiers into one table.

    The first row, "always N", is the baseline that labels every beat N. It is scored on the beats
    of the first result, and is left out if that result has no class N.

    Parameters
    ----------
    results
        A `Confusion` for each classifier, by the name that its row should have.
    published
        A paper's accuracies in percent, by the same names, such as `published_accuracy` returns.
        They become the column "published", which is left out on simulated data.

    Returns
    -------
    pandas.DataFrame
        A row for each result, in percent: accuracy, mean sensitivity, and each class's sensitivity
        (Se) and positive predictivity (+P).

    Examples
    --------
    >>> from ecgkit.evaluation import compare, confusion
    >>> result = confusion(["N", "N", "V", "V"], ["N", "N", "N", "V"])
    >>> table = compare({"my model": result})
    >>> table.columns.tolist()
    ['accuracy', 'mean Se', 'N Se', 'N +P', 'V Se', 'V +P']
    >>> table["accuracy"].to_dict()
    {'always N': 50.0, 'my model': 75.0}
    """
    if not results:
        raise EcgkitError("There is nothing to compare. Give at least one named result.")
    first = next(iter(results.values()))
    baseline = {"always N": first.baseline()} if "N" in first.classes else {}
    rows = {name: summary(result) for name, result in {**baseline, **results}.items()}
    table = pd.DataFrame.from_dict(rows, orient="index")
    table = table.round(dict.fromkeys(table, 1) | {"accuracy": 2})
    if published and not is_simulated():
        table.insert(1, "published", pd.Series(published))
    return labelled(table)

"""How much a score would change with other patients.

Beats of one person are alike, so the unit that is resampled is the record, not the beat.
"""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ecgkit.errors import EcgkitError
from ecgkit.evaluation.metrics import Confusion, cell_numbers, labelled, numbered, percent

DRAWS = 2000
ByRecord = Mapping[str, Confusion]


def by_record(
    true: ArrayLike, predicted: ArrayLike, records: ArrayLike, classes: Sequence[str] | None = None
) -> dict[str, Confusion]:
    """A confusion matrix for each record, all over the same classes."""
    names, cells = cell_numbers(true, predicted, classes)
    records, size = np.asarray(records), len(names)
    if records.shape != cells.shape or not len(records):
        raise EcgkitError("Give the name of a record for every beat, and at least one beat.")
    owners, places = numbered(records)
    counts = np.bincount(places * size**2 + cells, minlength=len(owners) * size**2)
    matrices = counts.reshape(-1, size, size)
    return {str(name): Confusion(own, names) for name, own in zip(owners, matrices, strict=True)}


def pooled(results: ByRecord) -> Confusion:
    """The sum of the records' matrices."""
    counts = np.sum([result.counts for result in results.values()], axis=0)
    return Confusion(counts, next(iter(results.values())).classes)


def intervals(results: ByRecord, seed: int = 0) -> pd.DataFrame:
    """Each class's Se, +P and F1, with the 95% interval from resampling the records."""
    return _table(_resampled(results, seed), pooled(results).classes)


def paired_intervals(first: ByRecord, second: ByRecord, seed: int = 0) -> pd.DataFrame:
    """The second result minus the first, with 95% intervals that draw the same records for both."""
    if first.keys() != second.keys() or pooled(first).classes != pooled(second).classes:
        raise EcgkitError("These results cover other records or classes. Use one protocol.")
    before, after = _resampled(first, seed), _resampled(second, seed)
    return _table({name: after[name] - before[name] for name in before}, pooled(first).classes)


def _resampled(results: ByRecord, seed: int) -> dict[str, np.ndarray]:
    """Scores by draw and class. The first draw is every record once: the score itself."""
    counts = np.array([results[name].counts for name in sorted(results)])
    records = len(counts)
    times = np.random.default_rng(seed).multinomial(records, np.full(records, 1 / records), DRAWS)
    drawn = np.tensordot(np.vstack([np.ones(records), times]), counts, axes=1)
    right, true, called = drawn.diagonal(axis1=1, axis2=2), drawn.sum(axis=2), drawn.sum(axis=1)
    return {
        "Se": percent(right, true),
        "+P": percent(right, called),
        "F1": percent(2 * right, true + called),
    }


def _table(scores: Mapping[str, np.ndarray], classes: Sequence[str]) -> pd.DataFrame:
    columns: dict[str, np.ndarray] = {}
    for name, values in scores.items():
        # Draws without a case are undefined, and pandas leaves them out.
        low, high = pd.DataFrame(values[1:]).quantile([0.025, 0.975]).to_numpy()
        columns |= {name: values[0], f"{name} low": low, f"{name} high": high}
    return labelled(pd.DataFrame(columns, index=list(classes)).round(1))

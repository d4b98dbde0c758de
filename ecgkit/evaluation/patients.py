"""How much a score would change with other patients, and with other seeds.

The intervals come from the bootstrap. Beats of one person are alike, so the unit that is resampled
is the record, not the beat.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from ecgkit.errors import EcgkitError
from ecgkit.evaluation.metrics import Confusion, cell_numbers, labelled, numbered, percent

DRAWS = 2000
SCORES, MEAN_F1 = ("Se", "+P", "F1"), "mean F1"
ByRecord = Mapping[str, Confusion]
Seeds = ByRecord | Sequence[ByRecord]


def by_record(
    true: ArrayLike, predicted: ArrayLike, records: ArrayLike, classes: Sequence[str] | None = None
) -> dict[str, Confusion]:
    """Make a confusion matrix for each record, all with the same classes.

    Parameters
    ----------
    true, predicted
        The true and the predicted label of each beat, each of shape (n_beats,).
    records
        The name of each beat's record, such as `beats.records`, of shape (n_beats,).
    classes
        The classes, in the order that you want. They must include every label that occurs. The
        default is the classes that occur in any record, with the AAMI classes first.

    Returns
    -------
    dict
        A `Confusion` for each record's name. `pooled`, `intervals` and `paired_intervals` take it.

    Examples
    --------
    >>> from ecgkit.evaluation import by_record
    >>> true, predicted = ["N", "V", "N", "V"], ["N", "V", "N", "N"]
    >>> results = by_record(true, predicted, records=["100", "100", "101", "101"])
    >>> {name: result.accuracy for name, result in results.items()}
    {'100': 100.0, '101': 50.0}
    """
    names, cells = cell_numbers(true, predicted, classes)
    records, size = np.asarray(records), len(names)
    if records.shape != cells.shape or not len(records):
        raise EcgkitError("Give the name of a record for every beat, and at least one beat.")
    owners, places = numbered(records)
    counts = np.bincount(places * size**2 + cells, minlength=len(owners) * size**2)
    matrices = counts.reshape(-1, size, size)
    return {str(name): Confusion(own, names) for name, own in zip(owners, matrices, strict=True)}


def pooled(results: ByRecord) -> Confusion:
    """Add up the confusion matrices of several records, so that every beat counts equally.

    Parameters
    ----------
    results
        A `Confusion` for each record, as `by_record` returns. All must have the same classes in
        the same order.

    Returns
    -------
    Confusion
        The confusion matrix of all the beats together.

    Examples
    --------
    >>> from ecgkit.evaluation import by_record, pooled
    >>> true, predicted = ["N", "V", "N", "V"], ["N", "V", "N", "N"]
    >>> pooled(by_record(true, predicted, ["100", "100", "101", "101"])).accuracy
    75.0
    """
    counts = np.sum([result.counts for result in results.values()], axis=0)
    return Confusion(counts, next(iter(results.values())).classes)


def intervals(results: Seeds, seed: int = 0) -> pd.DataFrame:
    """Give each class's Se, +P and F1, with 95% confidence intervals from the bootstrap.

    Beats of one person are alike, so whole records are resampled, 2,000 times. An interval shows
    how much the score could change with other patients.

    Parameters
    ----------
    results
        What `by_record` returned, or a list with one such result for each training seed. With a
        list, the scores are means over the seeds, and the intervals also cover the variation
        between seeds.
    seed
        The seed of the resampling.

    Returns
    -------
    pandas.DataFrame
        A row for each class, in percent. The columns are "Se", "Se low" and "Se high" for the
        sensitivity, and likewise for "+P" (positive predictivity) and "F1".

    Examples
    --------
    >>> from ecgkit.evaluation import by_record, intervals
    >>> true, predicted = ["N", "V", "N", "V"], ["N", "V", "N", "N"]
    >>> table = intervals(by_record(true, predicted, ["100", "100", "101", "101"]))
    >>> table.loc["V", ["Se", "Se low", "Se high"]].tolist()  # Two records say very little.
    [50.0, 0.0, 100.0]
    """
    runs = _listed(results)
    scores = {
        name: _with_seed_variation(_mean(values), [values[:, 0]], seed).clip(0, 100)
        for name, values in _bootstrap(runs, seed).items()
    }
    return _table(scores, pooled(runs[0]).classes)


def paired_intervals(first: Seeds, second: Seeds, seed: int = 0) -> pd.DataFrame:
    """Give the second classifier's scores minus the first's, with 95% confidence intervals.

    This is a paired bootstrap: each resample takes the same records for both classifiers. If an
    interval includes 0, these records do not show which classifier is better.

    Parameters
    ----------
    first, second
        What `by_record` returned for each classifier, on the same records and classes. Given a
        list for each, with one result for each training seed, the intervals also cover the
        variation between seeds.
    seed
        The seed of the resampling.

    Returns
    -------
    pandas.DataFrame
        A row for each class, with the same columns as in `intervals`. The values are differences
        in percentage points, and are positive where `second` is better.

    Examples
    --------
    >>> from ecgkit.evaluation import by_record, paired_intervals
    >>> true, records = ["N", "V", "N", "V"], ["100", "100", "101", "101"]
    >>> first = by_record(true, ["N", "V", "N", "N"], records)
    >>> second = by_record(true, ["N", "V", "N", "V"], records)
    >>> paired_intervals(first, second).loc["V", ["Se", "Se low", "Se high"]].tolist()
    [50.0, 0.0, 100.0]
    """
    return gains(first, second, seed=seed)[0]


def gains(
    first: Seeds, second: Seeds, same_seeds: bool = False, seed: int = 0
) -> tuple[pd.DataFrame, tuple[float, float, float]]:
    """What `paired_intervals` gives; and the gain in mean F1, with its interval.

    With `same_seeds` the two lists are paired too, so variation that both sides share cancels.
    """
    ones, others = _listed(first), _listed(second)
    classes = pooled(ones[0]).classes
    if any(run.keys() != ones[0].keys() or pooled(run).classes != classes for run in ones + others):
        raise EcgkitError("These results cover other records or classes. Use one protocol.")
    before, after = _bootstrap(ones, seed), _bootstrap(others, seed)
    scores = {}
    for name, old in before.items():
        new = after[name]
        by_seed = [new[:, 0] - old[:, 0]] if same_seeds else [old[:, 0], new[:, 0]]
        scores[name] = _with_seed_variation(_mean(new) - _mean(old), by_seed, seed)
    overall = scores[MEAN_F1][:, 0]
    low, high = np.nanpercentile(overall[1:], [2.5, 97.5])
    return _table(scores, classes), (float(overall[0]), float(low), float(high))


def _listed(results: Seeds) -> list[ByRecord]:
    return [results] if isinstance(results, Mapping) else list(results)


def _bootstrap(runs: list[ByRecord], seed: int) -> dict[str, np.ndarray]:
    """Scores by run, bootstrap sample and class. The first sample is every record once."""
    counts = np.array([[run[name].counts for name in sorted(run)] for run in runs], dtype=float)
    records, classes = counts.shape[1:3]
    times = np.random.default_rng(seed).multinomial(records, np.full(records, 1 / records), DRAWS)
    drawn = np.vstack([np.ones(records), times]) @ counts.reshape(len(runs), records, -1)
    drawn = drawn.reshape(len(runs), -1, classes, classes)
    right, true, called = drawn.diagonal(axis1=2, axis2=3), drawn.sum(axis=3), drawn.sum(axis=2)
    f1 = percent(2 * right, true + called)
    return {
        "Se": percent(right, true),
        "+P": percent(right, called),
        "F1": f1,
        MEAN_F1: _mean(np.where(true > 0, f1, np.nan).T).T[..., None],
    }


def _mean(values: np.ndarray) -> np.ndarray:
    """Along the first axis, over the values that are defined."""
    return percent(np.nansum(values, axis=0), np.isfinite(values).sum(axis=0)) / 100


def _with_seed_variation(samples: np.ndarray, by_seed: list[np.ndarray], seed: int) -> np.ndarray:
    """Add to each bootstrap sample but the first the sampling error of a mean over so few seeds.

    Resampling three seeds would make that far too small, so it follows Student's t, with the
    degrees of freedom of Welch (1947). `by_seed` holds the scores of each side, a row to a seed.
    """
    sides = [side for side in by_seed if len(side) > 1]
    if not sides:
        return samples
    freedoms = np.array([[len(side) - 1] for side in sides])
    variances = np.nan_to_num([_mean((side - _mean(side)) ** 2) for side in sides]) / freedoms
    total = variances.sum(axis=0)
    shares = (variances + 1e-12) / (variances + 1e-12).sum(axis=0)
    # Evenly spaced, since random levels would seldom reach so long a tail.
    levels = (np.random.default_rng(seed).permutation(DRAWS)[:, None] + 0.5) / DRAWS
    seed_error = np.sqrt(total) * stdtrit(1 / (shares**2 / freedoms).sum(axis=0), levels)
    return np.vstack([samples[:1], samples[1:] + seed_error])


def _table(scores: Mapping[str, np.ndarray], classes: Sequence[str]) -> pd.DataFrame:
    columns: dict[str, np.ndarray] = {}
    for name in SCORES:
        # Samples without a case are undefined, and pandas leaves them out.
        low, high = pd.DataFrame(scores[name][1:]).quantile([0.025, 0.975]).to_numpy()
        columns |= {name: scores[name][0], f"{name} low": low, f"{name} high": high}
    return labelled(pd.DataFrame(columns, index=list(classes)).round(1))

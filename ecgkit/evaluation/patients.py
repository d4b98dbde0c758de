"""How much a score would change with other patients, and with other seeds.

Beats of one person are alike, so the unit that is resampled is the record, not the beat.
"""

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


def intervals(results: Seeds, seed: int = 0) -> pd.DataFrame:
    """Each class's Se, +P and F1, with the 95% interval from resampling the records.

    Given a list, with a result for each training seed, the scores are means over the seeds, and
    the intervals cover the luck of training too.
    """
    runs = _listed(results)
    scores = {
        name: _with_luck(_mean(values), [values[:, 0]], seed).clip(0, 100)
        for name, values in _resampled(runs, seed).items()
    }
    return _table(scores, pooled(runs[0]).classes)


def paired_intervals(first: Seeds, second: Seeds, seed: int = 0) -> pd.DataFrame:
    """The second result minus the first, with 95% intervals that draw the same records for both.

    Given a list of results for each, the intervals cover the training seeds too.
    """
    return gains(first, second, seed=seed)[0]


def gains(
    first: Seeds, second: Seeds, same_seeds: bool = False, seed: int = 0
) -> tuple[pd.DataFrame, tuple[float, float, float]]:
    """What `paired_intervals` gives; and the gain in mean F1, with its interval.

    With `same_seeds` the two lists are paired too, so luck that both sides share cancels.
    """
    ones, others = _listed(first), _listed(second)
    classes = pooled(ones[0]).classes
    if any(run.keys() != ones[0].keys() or pooled(run).classes != classes for run in ones + others):
        raise EcgkitError("These results cover other records or classes. Use one protocol.")
    before, after = _resampled(ones, seed), _resampled(others, seed)
    scores = {}
    for name, old in before.items():
        new = after[name]
        lucky = [new[:, 0] - old[:, 0]] if same_seeds else [old[:, 0], new[:, 0]]
        scores[name] = _with_luck(_mean(new) - _mean(old), lucky, seed)
    overall = scores[MEAN_F1][:, 0]
    low, high = np.nanpercentile(overall[1:], [2.5, 97.5])
    return _table(scores, classes), (float(overall[0]), float(low), float(high))


def _listed(results: Seeds) -> list[ByRecord]:
    return [results] if isinstance(results, Mapping) else list(results)


def _resampled(runs: list[ByRecord], seed: int) -> dict[str, np.ndarray]:
    """Scores by run, draw and class. The first draw is every record once: the score itself."""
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


def _with_luck(draws: np.ndarray, by_seed: list[np.ndarray], seed: int) -> np.ndarray:
    """Add to each draw but the first what other seeds might do to a mean over these few.

    Resampling three seeds would make that far too small, so it follows Student's t, with the
    degrees of freedom of Welch (1947). `by_seed` holds the scores of each side, a row to a seed.
    """
    sides = [side for side in by_seed if len(side) > 1]
    if not sides:
        return draws
    freedoms = np.array([[len(side) - 1] for side in sides])
    variances = np.nan_to_num([_mean((side - _mean(side)) ** 2) for side in sides]) / freedoms
    total = variances.sum(axis=0)
    shares = (variances + 1e-12) / (variances + 1e-12).sum(axis=0)
    # Evenly spaced, since random draws would seldom reach so long a tail.
    levels = (np.random.default_rng(seed).permutation(DRAWS)[:, None] + 0.5) / DRAWS
    luck = np.sqrt(total) * stdtrit(1 / (shares**2 / freedoms).sum(axis=0), levels)
    return np.vstack([draws[:1], draws[1:] + luck])


def _table(scores: Mapping[str, np.ndarray], classes: Sequence[str]) -> pd.DataFrame:
    columns: dict[str, np.ndarray] = {}
    for name in SCORES:
        # Draws without a case are undefined, and pandas leaves them out.
        low, high = pd.DataFrame(scores[name][1:]).quantile([0.025, 0.975]).to_numpy()
        columns |= {name: scores[name][0], f"{name} low": low, f"{name} high": high}
    return labelled(pd.DataFrame(columns, index=list(classes)).round(1))

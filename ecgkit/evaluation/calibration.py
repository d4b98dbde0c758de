"""Calibration: whether predicted probabilities match how often the class really occurs."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ecgkit.errors import EcgkitError

# Nearly all beats lie at the ends, so the bins are narrow there.
EDGES = np.array([0, 0.01, 0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95, 1])


def reliability(chances: ArrayLike, is_true: ArrayLike) -> pd.DataFrame:
    """Compare predicted probabilities with how often the class really occurs.

    This is the table behind a reliability diagram (calibration curve). Beats are put into nine
    bins by their probability. The bins are narrow near 0 and 1, where nearly all beats lie.

    Parameters
    ----------
    chances
        Each beat's predicted probability of one class, from 0 to 1, of shape (n_beats,).
    is_true
        Whether each beat really belongs to that class, of shape (n_beats,).

    Returns
    -------
    pandas.DataFrame
        A row for each bin that is not empty. `said` is the mean predicted probability, `true` is
        the share of beats that belong to the class (0 to 1), and `beats` is the number of beats.
        For a well calibrated model, `said` and `true` are close.

    Examples
    --------
    >>> from ecgkit.evaluation import reliability
    >>> reliability([0.1, 0.1, 0.9, 0.9], [False, False, True, False])
       said  true  beats
    0   0.1   0.0      2
    1   0.9   0.5      2
    """
    chances, is_true = np.asarray(chances, dtype=float), np.asarray(is_true, dtype=bool)
    if chances.ndim != 1 or chances.shape != is_true.shape:
        raise EcgkitError("Give one chance, and one True or False, for each beat.")
    bins = pd.DataFrame({"said": chances, "true": is_true}).groupby(
        np.digitize(chances, EDGES[1:-1])
    )
    return bins.mean().assign(beats=bins.size()).reset_index(drop=True)


def calibration_error(probabilities: ArrayLike, is_true: ArrayLike) -> float:
    """The mean gap between `said` and `true` in points, over beats with a probability above 5%."""
    table = reliability(probabilities, is_true).query("said > 0.05")
    gaps = (table["said"] - table["true"]).abs()
    return float(100 * gaps @ table["beats"] / table["beats"].sum()) if len(table) else np.nan

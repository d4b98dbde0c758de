"""Whether probabilities can be taken at their word."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ecgkit.errors import EcgkitError

# Nearly all beats lie at the ends, so the bins are narrow there.
EDGES = np.array([0, 0.01, 0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95, 1])


def reliability(chances: ArrayLike, is_true: ArrayLike) -> pd.DataFrame:
    """Beats in bins by the chance that they were given: the mean `said`, and the share `true`."""
    chances, is_true = np.asarray(chances, dtype=float), np.asarray(is_true, dtype=bool)
    if chances.ndim != 1 or chances.shape != is_true.shape:
        raise EcgkitError("Give one chance, and one True or False, for each beat.")
    bins = pd.DataFrame({"said": chances, "true": is_true}).groupby(
        np.digitize(chances, EDGES[1:-1])
    )
    return bins.mean().assign(beats=bins.size()).reset_index(drop=True)


def calibration_error(chances: ArrayLike, is_true: ArrayLike) -> float:
    """The mean gap between `said` and `true` in points, over the beats with a chance above 5%."""
    table = reliability(chances, is_true).query("said > 0.05")
    gaps = (table["said"] - table["true"]).abs()
    return float(100 * gaps @ table["beats"] / table["beats"].sum()) if len(table) else np.nan

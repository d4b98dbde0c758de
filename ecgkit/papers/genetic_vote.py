"""The members of lesson 10's evolved vote. The lesson prints both functions, so keep them short."""

from typing import Any

import numpy as np
from sklearn.compose import make_column_transformer
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import ExtraTreesClassifier
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.tree import DecisionTreeClassifier

from ecgkit.beats import Beats

__all__ = ["describe", "five_members"]


def describe(beats: Beats) -> np.ndarray:
    """A row for each beat: 3 numbers for timing, then 20 for shape."""
    timing = np.log(beats.rr[:, :3] / beats.rr[:, 3:])
    return np.hstack([timing, beats.x[:, 60:240:9]])


def five_members(seed: int = 0) -> dict[str, Any]:
    """Untrained classifiers for the rows of `describe`."""
    timing, shape = slice(0, 3), slice(3, None)
    return {
        "timing, Bayes": _seeing(timing, GaussianNB()),
        "timing, tree": _seeing(timing, DecisionTreeClassifier(max_depth=5, random_state=seed)),
        "shape, linear": _seeing(shape, LinearDiscriminantAnalysis()),
        "both, linear": LinearDiscriminantAnalysis(),
        "both, forest": ExtraTreesClassifier(30, min_samples_leaf=5, random_state=seed),
    }


def _seeing(columns: slice, model: Any) -> Pipeline:
    return make_pipeline(make_column_transformer(("passthrough", columns)), model)

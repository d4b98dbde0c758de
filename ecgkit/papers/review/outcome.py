"""What each of the review's systems hands back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np


@dataclass(frozen=True, eq=False, repr=False)
class Outcome:
    """One system's answers on its test set.

    Attributes
    ----------
    true, predicted, records : one string for each test example.
    seconds : the time to train, feature extraction included.
    numbers : how many numbers the fitted model stores: weights, support vectors or tree nodes.
    extras : further JSON values for the report.
    """

    true: np.ndarray
    predicted: np.ndarray
    records: np.ndarray
    classes: tuple[str, ...]
    seconds: float
    numbers: int
    extras: Mapping[str, Any] = field(default_factory=dict)

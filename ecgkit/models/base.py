"""What the classifiers that give probabilities have in common."""

from typing import Any

import numpy as np


class MostProbableMixin:
    """`predict`, from a classifier's `predict_proba` and `classes_`."""

    def predict(self: Any, X: Any) -> np.ndarray:
        """Each row's most probable class."""
        best = self.predict_proba(X).argmax(axis=1)
        return np.asarray(self.classes_[best])

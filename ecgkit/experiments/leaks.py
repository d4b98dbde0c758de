"""Deliberate leaks. Only here do a fold's test beats reach a training."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ecgkit.errors import EcgkitError
from ecgkit.experiments.folds import Fold
from ecgkit.experiments.protocols import Protocol
from ecgkit.models import OneAgainstOne, SafeSMOTE
from ecgkit.systems import System


class _SMOTEBeforeSplit(SafeSMOTE):
    """A leak: rows from `first_test_row` on are parents of synthetic rows, and then dropped."""

    def __init__(self, ratio: float, first_test_row: int, random_state: int | None) -> None:
        super().__init__(ratio, random_state=random_state)
        self.first_test_row = first_test_row

    def fit_resample(self, X: ArrayLike, y: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        x, labels = super().fit_resample(X, y)
        test_rows = slice(self.first_test_row, np.shape(y)[0])
        return np.delete(x, test_rows, axis=0), np.delete(labels, test_rows)


def fit_with_leaks(system: System, fold: Fold, protocol: Protocol) -> System:
    """The stages of `System.fit`, with the test beats let in where the protocol says."""
    if type(system).all_scores is not System.all_scores:
        raise EcgkitError(f"{system.name} reads whole recordings, so no leak is built for it.")
    if protocol.leak_pretraining and type(system).pretrain is System.pretrain:
        raise EcgkitError(f"{system.name} has no pretraining. Choose another leak, or system.")
    if getattr(system, "members", 1) > 1:
        raise EcgkitError("A leak is built for one training only. Set members to 1.")
    train, test = system.prepare(fold.train), system.cut(fold.test)
    system.pretrain(train, *[test] * protocol.leak_pretraining)
    (x, labels), classifier = system.fit_features(train), system.classifier()
    if protocol.leak_share or protocol.leak_smote:
        test_x = system.describe(test)
        joins = np.random.default_rng(system.random_state).random(len(test)) < protocol.leak_share
        x, labels = np.vstack([x, test_x[joins]]), np.r_[labels, test.labels[joins]]
        if protocol.leak_smote:
            classifier.set_params(**_leaky_samplers(system, classifier, len(x)))
            x, labels = np.vstack([x, test_x[~joins]]), np.r_[labels, test.labels[~joins]]
    return system.fit_classifier(classifier, x, labels, train)


def _leaky_samplers(system: System, classifier: Any, first_test_row: int) -> dict[str, Any]:
    found = {
        name: _SMOTEBeforeSplit(part.ratio, first_test_row, part.random_state)
        for name, part in classifier.get_params().items()
        if isinstance(part, SafeSMOTE)
    }
    # One-vs-one hands its sampler only some of the rows, so their numbers would be wrong.
    if not found or isinstance(classifier, OneAgainstOne):
        raise EcgkitError(
            f"This {system.name} does not apply SMOTE to all its rows. Choose another leak."
        )
    return found

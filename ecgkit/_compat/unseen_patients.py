"""`ecgkit.papers.unseen_patients`."""

from collections.abc import Collection, Sequence
from typing import Any

from ecgkit.analysis import load_model
from ecgkit.features.examples import Example
from ecgkit.models.sequence import SequenceClassifier
from ecgkit.systems import get_system, unseen_patients
from ecgkit.systems.unseen_patients import (
    ds2_examples,
    f1_table,
    on_nsv,
    score,
    split_fold,
    training_examples,
)

__all__ = [
    "IDEAS",
    "ds2_examples",
    "f1_table",
    "fit",
    "load_model",
    "on_nsv",
    "score",
    "split_fold",
    "training_examples",
]
# They may still be switched off, which changes nothing.
REMOVED = {"clusters": "Clusters (removed)", "p-waves": "P-wave finder (removed)"}
IDEAS = unseen_patients.IDEAS | REMOVED


def fit(
    examples: Sequence[Example],
    without: Collection[str] = (),
    size: str | None = None,
    seed: int = 0,
    **parameters: Any,
) -> SequenceClassifier:
    """Train on these examples, with the named `IDEAS` switched off and any `parameters` changed."""
    knobs = unseen_patients.without([idea for idea in without if idea not in REMOVED])
    system: Any = get_system("unseen-patients", size=size, random_state=seed, **knobs)
    train = system.prepare(list(examples))
    network: SequenceClassifier = system.for_examples(system.classifier(), train)
    network.set_params(temperature=system.temperature)
    optional = [one.kind in ("retimed", "exercise") for one in train]
    return network.set_params(**parameters).fit(*system.fit_features(train), optional=optional)

"""The classifier for unseen patients: its ideas, and training and scoring it with any left out.

Every choice here was made by cross-validation over the records of DS1 and the even half of svdb.
"""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from ecgkit.beats import CLASSES
from ecgkit.errors import require_choice
from ecgkit.evaluation import Confusion, by_record
from ecgkit.features.context import COLUMN_GROUPS
from ecgkit.models.sequence import SequenceClassifier
from ecgkit.papers.unseen_patients.examples import FOLDS, Example, fold_of, joined
from ecgkit.settings import chosen_size

IDEAS = {
    "shape": "The patient's own beats",
    "clusters": "P-wave clusters",
    "fibrillation": "Signs of fibrillation",
    "p-waves": "The P-wave finder",
    "sequence": "Read the neighbours",
    "retiming": "Re-timed recordings",
    "second-lead": "Read both leads",
    "noise": "Added noise",
    "tolerance": "Tolerate wrong labels",
}
# The kinds of example that an idea adds.
ADDED = {"retimed": "retiming", "fibrillating": "retiming", "noisy": "noise"}
MANY_S = "232"  # It holds three quarters of DS2's S beats, so S is also reported without it.
WIDTH = 64
SETTINGS: dict[str, dict[str, Any]] = {
    "quick": {"members": 1, "epochs": 2},
    "full": {"members": 4, "epochs": 6, "temperature": 1.5},  # The folds' best temperature.
}
# With fewer training steps the network stays at always-N, so small sets get more epochs.
FEWEST_BEATS_SEEN = 400_000


def fit(
    examples: Sequence[Example],
    without: Collection[str] = (),
    size: str | None = None,
    seed: int = 0,
    **parameters: Any,
) -> SequenceClassifier:
    """Train on these examples, with the named `IDEAS` switched off and any `parameters` changed."""
    used = _used(examples, without)
    return (
        unfitted(examples, without, size, seed)
        .set_params(**parameters)
        .fit(
            [example.leads for example in used],
            [example.labels for example in used],
            optional=[example.kind == "retimed" for example in used],
        )
    )


def _used(examples: Sequence[Example], without: Collection[str]) -> list[Example]:
    return [example for example in examples if ADDED.get(example.kind) not in without]


def unfitted(
    examples: Sequence[Example], without: Collection[str], size: str | None, seed: int
) -> SequenceClassifier:
    """The model with the settings that `fit` gives it."""
    for idea in without:
        require_choice("idea", idea, IDEAS)
    model = SequenceClassifier(random_state=seed, width=WIDTH, **SETTINGS[chosen_size(size)])
    beats = sum(len(example.labels) for example in _used(examples, without))
    model.set_params(epochs=max(model.epochs, FEWEST_BEATS_SEEN // max(beats, 1)))
    model.set_params(ignore=np.flatnonzero(np.isin(COLUMN_GROUPS, list(without))).tolist())
    model.set_params(leads=1 if "second-lead" in without else 2)
    if "sequence" in without:
        model.set_params(reaches=(0,) * len(model.reaches))
    if "tolerance" in without:
        model.set_params(tolerance=0)
    return model


def split_fold(examples: Sequence[Example], fold: int) -> tuple[list[Example], list[Example]]:
    """The examples of the other folds' records, and those of this fold's."""
    require_choice("fold", fold, range(FOLDS))
    held = [fold_of(example.record) == fold for example in examples]
    pairs = list(zip(examples, held, strict=True))
    return [one for one, out in pairs if not out], [one for one, out in pairs if out]


def score(model: SequenceClassifier, examples: Sequence[Example]) -> dict[str, Confusion]:
    """A confusion matrix of all five classes for each record."""
    predicted = model.predict([example.leads for example in examples])
    records = np.concatenate([[example.record] * len(example.labels) for example in examples])
    return by_record(joined(examples, "labels"), predicted, records, CLASSES)


def on_nsv(result: Confusion) -> Confusion:
    """Only the beats that truly are N, S or V, as the papers score. An F or Q call is a miss."""
    # A row of false beats, where there is one, stays.
    is_kept = ~np.isin(result.classes, ["F", "Q"])
    return Confusion(result.counts * is_kept[:, None], result.classes)

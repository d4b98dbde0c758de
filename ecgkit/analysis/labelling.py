"""One passage's probabilities: the network's, then what pacing and fibrillation change of them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ecgkit.analysis.fibrillation import looks_fibrillating
from ecgkit.analysis.stored_model import is_first_release
from ecgkit.beats import CLASSES
from ecgkit.beats.passages import Passage
from ecgkit.features.context import context_features
from ecgkit.features.finders.pacing import paced_probabilities
from ecgkit.models.sequence import SequenceClassifier

LOWEST_PACING_RATE = 200  # Below this, no spike can be told from a QRS complex.
S_SHARE_KEPT = 0.1  # Of the probability of S, in fibrillation. The rest goes to N.
N, S, V, Q = map(CLASSES.index, "NSVQ")


class Labelled(NamedTuple):
    """For each beat: its probabilities, and whether the rhythm looks like fibrillation there."""

    probabilities: np.ndarray
    is_irregular: np.ndarray


def label_passage(
    leads: Sequence[Passage], model: SequenceClassifier, shows_spikes: bool
) -> Labelled:
    """`leads` are the same beats in one lead or two. `shows_spikes`: pacing can be told there."""
    features = np.stack([context_features(lead) for lead in leads[: model.leads]], axis=1)
    probabilities = model.predict_proba([features])
    if is_first_release(model):  # Its labels stand as it gave them then.
        return Labelled(probabilities, np.zeros(len(probabilities), dtype=bool))
    if shows_spikes:
        paced = paced_probabilities(leads)
        probabilities *= 1 - paced[:, None]
        probabilities[:, Q] += paced
    is_v = probabilities.argmax(axis=1) == V
    # Noise can hide the P waves of one lead, so all leads must agree.
    is_irregular = np.all([looks_fibrillating(lead, is_v) for lead in leads], axis=0)
    probabilities[is_irregular, N] += (1 - S_SHARE_KEPT) * probabilities[is_irregular, S]
    probabilities[is_irregular, S] *= S_SHARE_KEPT
    return Labelled(probabilities, is_irregular)

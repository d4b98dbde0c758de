"""One passage's probabilities: the network's, then what pacing and fibrillation change of them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ecgkit.analysis.fibrillation import looks_fibrillating
from ecgkit.analysis.stored_model import is_first_release
from ecgkit.beats import CLASSES
from ecgkit.beats.passages import Passage
from ecgkit.features.context import context_features
from ecgkit.features.finders.pacing import paced_chances
from ecgkit.models.sequence import SequenceClassifier

LOWEST_PACING_RATE = 200  # Below this, no spike can be told from a QRS complex.
EARLINESS_LEFT = 0.1  # Of the chance of S, in fibrillation. The rest goes to N.
N, S, V, Q = map(CLASSES.index, "NSVQ")


class Labelled(NamedTuple):
    """For each beat: its probabilities, and whether the rhythm looks like fibrillation there."""

    chances: np.ndarray
    is_irregular: np.ndarray


def label_passage(leads: Sequence[Passage], fs: float, model: SequenceClassifier) -> Labelled:
    """`leads` are the same beats in one lead or two, of a signal that was sampled at `fs`."""
    features = np.stack([context_features(lead) for lead in leads[: model.leads]], axis=1)
    chances = model.predict_proba([features])
    if is_first_release(model):  # Its labels stand as it gave them then.
        return Labelled(chances, np.zeros(len(chances), dtype=bool))
    if fs >= LOWEST_PACING_RATE:
        paced = paced_chances(leads)
        chances *= 1 - paced[:, None]
        chances[:, Q] += paced
    is_v = chances.argmax(axis=1) == V
    # Noise can hide the P waves of one lead, so all leads must agree.
    is_irregular = np.all([looks_fibrillating(lead, is_v) for lead in leads], axis=0)
    chances[is_irregular, N] += (1 - EARLINESS_LEFT) * chances[is_irregular, S]
    chances[is_irregular, S] *= EARLINESS_LEFT
    return Labelled(chances, is_irregular)

"""One passage's probabilities: the networks', and then what pacing changes of them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ecgkit.beats import CLASSES
from ecgkit.beats.passages import Passage
from ecgkit.features.context import described
from ecgkit.features.finders.pacing import paced_probabilities
from ecgkit.models.ensemble import Ensemble

LOWEST_PACING_RATE = 200  # Below this, no spike can be told from a QRS complex.


class Labelled(NamedTuple):
    """For each beat: its probabilities, and whether the rhythm looks like fibrillation there."""

    probabilities: np.ndarray
    is_irregular: np.ndarray


def label_passage(leads: Sequence[Passage], model: Ensemble, shows_spikes: bool) -> Labelled:
    """`leads` are the same beats in one lead or two. `shows_spikes`: pacing can be told there."""
    rows = np.stack([described(lead) for lead in leads[: model.leads]], axis=1)
    probabilities, is_irregular = model.read(rows)
    if shows_spikes and model.takes_pacing_step:
        paced = paced_probabilities(leads)
        probabilities *= 1 - paced[:, None]
        probabilities[:, CLASSES.index("Q")] += paced
    return Labelled(probabilities, is_irregular)

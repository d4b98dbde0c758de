"""Wang et al. (2021): a Mexican-hat scalogram and RR intervals into a convolutional network."""

from typing import Any

import numpy as np

from ecgkit.beats import Beats, load_beats
from ecgkit.beats.windows import rr_ratios
from ecgkit.errors import require_choice
from ecgkit.features.scalogram import Scalogram
from ecgkit.models.convnet import ConvNet
from ecgkit.models.thinning import Thinned
from ecgkit.papers.review.convolutional import score_on_beats
from ecgkit.papers.review.outcome import Outcome

__all__ = ["CUT", "with_rhythm"]

PROTOCOLS = ("intra", "inter")
VERSION = 1
CUT: dict[str, Any] = {"window": (90, 110), "filter": "baseline"}
# Training beats of each class at most, and epochs.
EFFORT = {"quick": (3000, 6), "full": (25_000, 12)}


def with_rhythm(beats: Beats) -> np.ndarray:
    """Each beat's samples, then the logarithms of four ratios of RR intervals."""
    return np.hstack([beats.x, rr_ratios(beats.rr)])


def network(epochs: int, seed: int = 0) -> ConvNet:
    """The system, for the rows of `with_rhythm`."""
    return ConvNet(Scalogram(), extras=4, epochs=epochs, random_state=seed)


def warm_cache() -> None:
    """Filter and cut the beats."""
    load_beats(**CUT)


def run(protocol: str, size: str, seed: int) -> Outcome:
    """Train and test on the five AAMI classes, or from DS1 to DS2."""
    require_choice("size", size, EFFORT)
    per_class, epochs = EFFORT[size]
    model = Thinned(network(epochs, seed), per_class, seed)
    return score_on_beats(model, protocol, seed, with_rhythm, **CUT)

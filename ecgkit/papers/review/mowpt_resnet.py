"""Huang et al. (2020): maximal-overlap wavelet packets into a residual network."""

from typing import Any

from ecgkit.beats import load_beats
from ecgkit.errors import require_choice
from ecgkit.features.mowpt import PacketBands
from ecgkit.models.convnet import ResidualNet
from ecgkit.models.thinning import Thinned
from ecgkit.papers.review.convolutional import score_on_beats
from ecgkit.papers.review.outcome import Outcome

__all__ = ["CUT"]

PROTOCOLS = ("intra", "inter")
VERSION = 1
# One second. The network gets no RR interval, so the beat before an early one should be in view.
CUT: dict[str, Any] = {"window": (216, 144)}
# Training beats of each class at most, and epochs.
EFFORT = {"quick": (3000, 6), "full": (25_000, 12)}


def network(epochs: int, seed: int = 0) -> ResidualNet:
    """The system, for beats cut as `CUT` says."""
    return ResidualNet(PacketBands(), filters=(24, 32), epochs=epochs, random_state=seed)


def warm_cache() -> None:
    """Cut the beats."""
    load_beats(**CUT)


def run(protocol: str, size: str, seed: int) -> Outcome:
    """Train and test on the five AAMI classes, or from DS1 to DS2."""
    require_choice("size", size, EFFORT)
    per_class, epochs = EFFORT[size]
    return score_on_beats(Thinned(network(epochs, seed), per_class, seed), protocol, seed, **CUT)

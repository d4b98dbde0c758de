"""Mathunjwa et al. (2021): recurrence plots of two seconds into two convolutional networks.

The first finds noise and ventricular flutter or fibrillation, and the second sorts what is left.
"""

import time
from dataclasses import replace
from typing import Any

from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler

from ecgkit.errors import require_choice
from ecgkit.features.recurrence import RecurrencePlot
from ecgkit.models.convnet import ConvNet
from ecgkit.models.mlp import MLP
from ecgkit.models.pretrained import PretrainedFeatures, transfer_installed
from ecgkit.models.thinning import Thinned
from ecgkit.models.two_stage import TwoStage
from ecgkit.papers.review.convolutional import score_on_beats
from ecgkit.papers.review.outcome import Outcome
from ecgkit.papers.review.recurrence_windows import CLASSES, WINDOW, load_windows
from ecgkit.papers.sizes import stored_numbers

__all__ = ["both_stages"]

PROTOCOLS = ("intra", "inter")
VERSION = 1
EARLY = ("noise", "VF")
# Training windows of each class at most, and epochs.
EFFORT = {"quick": (1000, 6), "full": (6000, 12)}


def variant() -> str:
    """Which network runs: "resnet18" with the extra `transfer`, and "scratch" without."""
    return "resnet18" if transfer_installed() else "scratch"


def parts(kind: str, epochs: int, seed: int) -> tuple[list[Any], Any]:
    """The steps that both stages share, and the classifier that each trains."""
    require_choice("network", kind, ("scratch", "resnet18"))
    if kind == "scratch":
        return [], ConvNet(RecurrencePlot(), epochs=epochs, random_state=seed)
    head = MLP(128, epochs=2 * epochs, learning_rate=1e-3, weight_decay=1e-4, random_state=seed)
    return [PretrainedFeatures(RecurrencePlot()), StandardScaler(copy=False)], head


def both_stages(kind: str, per_class: int, epochs: int, seed: int = 0) -> Pipeline:
    """The system, for the windows of `load_windows`. Its last step is the `TwoStage`."""
    shared, classifier = parts(kind, epochs, seed)
    first = Thinned(classifier, per_class, seed)
    return make_pipeline(*shared, TwoStage(first, classifier, EARLY))


def warm_cache() -> None:
    """Draw the windows of a quick run, which the lesson uses too."""
    load_windows(EFFORT["quick"][0])


def run(protocol: str, size: str, seed: int) -> Outcome:
    """Train and test the whole chain on its six classes, or the second stage from DS1 to DS2."""
    require_choice("protocol", protocol, PROTOCOLS)
    require_choice("size", size, EFFORT)
    (per_class, epochs), kind = EFFORT[size], variant()
    if protocol == "inter":
        # N, S and V beats hold nothing for the first stage to find.
        shared, classifier = parts(kind, epochs, seed)
        second = Thinned(make_pipeline(*shared, classifier), per_class, seed)
        outcome = score_on_beats(second, protocol, seed, window=WINDOW)
        return replace(outcome, extras={"network": kind})

    train, test = load_windows(per_class, seed)
    start = time.perf_counter()
    model = both_stages(kind, per_class, epochs, seed).fit(train.x, train.labels)
    seconds = time.perf_counter() - start
    rows = model[:-1].transform(test.x) if len(model) > 1 else test.x
    scores = [100 * score for score in model[-1].stage_scores(rows, test.labels)]
    extras = {"network": kind, "stage_1_accuracy": scores[0], "stage_2_accuracy": scores[1]}
    predicted, numbers = model[-1].predict(rows), stored_numbers(model)
    return Outcome(test.labels, predicted, test.records, CLASSES, seconds, numbers, extras)

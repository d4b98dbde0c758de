"""The review's `cwt-cnn` on new patients: a scalogram and RR intervals in a ConvNet."""

import numpy as np

from ecgkit.beats import load_beats
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.evaluation import Confusion, confusion
from ecgkit.models.thinning import Thinned
from ecgkit.papers.ladders.recording import against_own_recording, timing, with_steadiness
from ecgkit.papers.ladders.study import Step, Study
from ecgkit.papers.ladders.trial import Trial, pooled, scored_beats
from ecgkit.papers.review.cwt_cnn import CUT, EFFORT, network


def score(
    trial: Trial,
    *,
    scaling: str = "none",
    relative: bool = False,
    unsigned: bool = False,
    steadiness: bool = False,
    per_class: int = 25_000,
    epochs: int = 12,
    dropout: float = 0.2,
) -> Confusion:
    if not trial.is_full:
        per_class, epochs = map(min, (per_class, epochs), EFFORT["quick"])
    beats = with_steadiness(load_beats(**CUT, scaling=scaling))
    beats = against_own_recording(beats, unsigned) if relative else beats
    results = []
    for sides in trial.patients():
        train, held = (scored_beats(beats, records) for records in sides)
        x, held_x = (np.hstack([side.x, timing(side, steadiness)]) for side in (train, held))
        extras = x.shape[1] - train.x.shape[1]
        own = network(epochs, trial.seed).set_params(dropout=dropout, extras=extras)
        model = Thinned(own, per_class, trial.seed).fit(x, train.labels)
        results.append(confusion(held.labels, model.predict(held_x), INTER_CLASSES))
    return pooled(results)


STUDY = Study(
    title="`cwt-cnn`, new patients",
    experiment="review",
    run="cwt-cnn",
    protocol="inter",
    score=score,
    as_published={"per_class": 25_000, "epochs": 4, "dropout": 0.6},
    passed_over={"per_class": (6000,), "epochs": (12,), "dropout": (0.2,)},
    improvements=(
        Step(
            "relative",
            "Draw how a beat differs from its record's",
            {"relative": True, "unsigned": True},
        ),
        Step("improved", "Timing against the beats nearby", {"steadiness": True}),
    ),
    reasons=(
        Step(
            "choice-leak",
            "The best of three settings on the test set",
            best_of=({}, {"per_class": 6000}, {"dropout": 0.2}),
        ),
    ),
    averaged=5,
    other_reading=("as plain accuracy", 96.85),
)

"""The review's `tqwt-svm`: tunable-Q wavelet coefficients, and an SVM for each class."""

from dataclasses import replace

import numpy as np

from ecgkit.beats import subsample
from ecgkit.beats.windows import rr_ratios
from ecgkit.evaluation import Confusion, confusion
from ecgkit.papers.ladders.study import Step, Study
from ecgkit.papers.ladders.trial import Trial
from ecgkit.papers.review.tqwt_svm import SYSTEM


def score(
    trial: Trial,
    *,
    q: float = 3,
    sharpness: float = 3,
    per_class: int = 25_000,
    scaling: str = "none",
    rhythm: float = 0,
) -> Confusion:
    system = replace(SYSTEM, scaling=scaling)
    train, held = trial.sides(*system.split("intra", trial.draw))
    train = subsample(train, per_class if trial.is_full else SYSTEM.per_class["quick"], trial.seed)
    features, model = SYSTEM.pipeline(trial.seed).set_params(
        features__q=q, model__estimator__sharpness=sharpness
    )
    x, held_x = features.fit_transform(system.rows(train)), features.transform(system.rows(held))
    if rhythm:
        # A Gaussian kernel weighs a column by its spread. `rhythm` is the four ratios' together,
        # as a share of all the coefficients'.
        times = rr_ratios(train.rr), rr_ratios(held.rr)
        weight = rhythm * np.sqrt(x.var(axis=0).sum() / times[0].var(axis=0).sum())
        x, held_x = np.hstack([x, weight * times[0]]), np.hstack([held_x, weight * times[1]])
    return confusion(held.labels, model.fit(x, train.labels).predict(held_x), SYSTEM.classes)


STUDY = Study(
    title="`tqwt-svm`, same patients",
    experiment="review",
    run="tqwt-svm",
    score=score,
    as_published={"scaling": "zscore", "per_class": 100_000, "q": 3, "sharpness": 3},
    passed_over={"scaling": ("none",), "per_class": (12_000,), "q": (2,), "sharpness": (1.5,)},
    improvements=(Step("improved", "RR ratios beside the coefficients", {"rhythm": 0.35}),),
    averaged=8,
    is_random=False,
)

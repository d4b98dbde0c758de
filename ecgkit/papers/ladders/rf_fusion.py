"""The review's `rf-fusion`: intervals, moments and wavelet packets in a random forest."""

import numpy as np
from sklearn.ensemble import ExtraTreesClassifier

from ecgkit.beats import random_split, subsample
from ecgkit.beats.windows import rr_ratios
from ecgkit.evaluation import Confusion, confusion
from ecgkit.models import SafeSMOTE
from ecgkit.papers.ladders.study import Step, Study
from ecgkit.papers.ladders.trial import Trial
from ecgkit.papers.review.engineered import list_beats
from ecgkit.papers.review.rf_fusion import SYSTEM


def score(
    trial: Trial,
    *,
    components: int = 16,
    max_features: float | str = "sqrt",
    smote: float = 0.0,
    extra_trees: bool = False,
    rhythm: bool = False,
    test_share: float = 0.2,
) -> Confusion:
    train, held = trial.sides(*random_split(list_beats(), test_share, trial.draw))
    train = subsample(train, SYSTEM.per_class[trial.size], trial.seed)
    features, forest = SYSTEM.pipeline(trial.seed).set_params(
        features__packets__pca__n_components=components
    )
    x, held_x = features.fit_transform(SYSTEM.rows(train)), features.transform(SYSTEM.rows(held))
    if rhythm:
        x = np.hstack([x, rr_ratios(train.rr), train.rr[:, 2:3]])
        held_x = np.hstack([held_x, rr_ratios(held.rr), held.rr[:, 2:3]])
    if extra_trees:
        forest = ExtraTreesClassifier(forest.n_estimators, random_state=trial.seed)
    forest.set_params(max_features=max_features)
    forest.fit(*SafeSMOTE(smote, random_state=trial.seed).fit_resample(x, train.labels))
    return confusion(held.labels, forest.predict(held_x), SYSTEM.classes)


STUDY = Study(
    title="`rf-fusion`, same patients",
    experiment="review",
    run="rf-fusion",
    score=score,
    as_published={"components": 16, "max_features": "sqrt"},
    passed_over={"components": (10,), "max_features": (0.4,)},
    improvements=(
        Step(
            "extra-trees", "Extremely randomised trees", {"extra_trees": True, "max_features": 0.4}
        ),
        Step("timing", "RR ratios too", {"rhythm": True}),
        Step("improved", "SMOTE, to 0.3 of N", {"smote": 0.3}),
    ),
    reasons=(Step("nine-tenths", "Nine tenths train, as in ten folds", {"test_share": 0.1}),),
    averaged=5,
)

"""From the settings to one estimator, and from that to a score for each class."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from imblearn.pipeline import make_pipeline
from imblearn.under_sampling import RandomUnderSampler
from scipy.special import softmax
from sklearn.exceptions import ConvergenceWarning
from sklearn.preprocessing import StandardScaler

from ecgkit.errors import EcgkitError
from ecgkit.models import GeneticEnsemble, OneAgainstAll, OneAgainstOne, SafeSMOTE
from ecgkit.workbench.extraction import chunks
from ecgkit.workbench.protocols import Fold, Plan, classes_of
from ecgkit.workbench.registry import MODELS
from ecgkit.workbench.settings import Settings

FELLOW_VOTERS = ("linear", "forest")
VOTING_FOLDS = 3
# Class Q has a handful of beats, and the libraries cope with that after saying so.
RARE_CLASS_WARNINGS = (
    "The least populated class",
    "Number of classes in training fold",
    "n_components > n_samples",
    "Using the fractional value max_samples",
    "The number of unique classes is greater than 50%",
)


def _single(name: str, settings: Settings, decomposition: str) -> Any:
    model = MODELS[name].seeded(settings.seed)
    sampler = {
        "none": None,
        "smote": SafeSMOTE(random_state=settings.seed),
        "undersample": RandomUnderSampler(random_state=settings.seed),
    }[settings.resampling]
    if decomposition == "none":
        return make_pipeline(StandardScaler(), sampler, model)
    decomposed = OneAgainstAll if decomposition == "oaa" else OneAgainstOne
    return make_pipeline(StandardScaler(), decomposed(model, sampler=sampler))


def _fitted(settings: Settings, x: np.ndarray, labels: np.ndarray, records: np.ndarray) -> Any:
    chosen = _single(settings.model, settings, settings.decomposition)
    if settings.voting == "none":
        return chosen.fit(x, labels)
    members = {name: _single(name, settings, "none") for name in FELLOW_VOTERS}
    # Of the goals, only mean sensitivity keeps its meaning when the classes have been thinned.
    ensemble = GeneticEnsemble(
        members | {settings.model: chosen},
        goal="mean sensitivity",
        generations=15,
        folds=VOTING_FOLDS,
        random_state=settings.seed,
    )
    if settings.protocol != "intra" and len(set(records)) < VOTING_FOLDS:
        raise EcgkitError(f"Genetic voting needs {VOTING_FOLDS} training records. Add records.")
    return ensemble.fit(x, labels, groups=None if settings.protocol == "intra" else records)


@contextmanager
def _quietly() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        for message in RARE_CLASS_WARNINGS:
            warnings.filterwarnings("ignore", message)
        yield


def class_scores(model: Any, x: np.ndarray, classes: Sequence[str]) -> np.ndarray:
    """A score from 0 to 1 for each class, by the best means that the model has."""
    if hasattr(model, "predict_proba"):
        known = model.predict_proba(x)
    elif hasattr(model, "decision_function"):
        margins = model.decision_function(x)
        known = softmax(margins if margins.ndim == 2 else np.c_[-margins, margins], axis=1)
    else:
        return np.asarray(model.predict(x)[:, None] == np.array(classes), np.float32)
    if not np.isfinite(known).all():
        raise EcgkitError("The model's scores hold NaN. Look for features that never vary.")
    scores = np.zeros((len(x), len(classes)), np.float32)
    scores[:, [classes.index(label) for label in model.classes_]] = known
    return scores


def score_fold(settings: Settings, plan: Plan, fold: Fold, tables: list[np.ndarray]) -> np.ndarray:
    """Train on the fold's training rows of the feature tables, and score its test rows."""

    def features(rows: np.ndarray) -> np.ndarray:
        return np.hstack([table[rows] for table in tables])

    classes, train = classes_of(settings.protocol), fold.train
    with _quietly():
        model = _fitted(settings, features(train), plan.labels[train], plan.records[train])
    return np.vstack([class_scores(model, features(rows), classes) for rows in chunks(fold.test)])

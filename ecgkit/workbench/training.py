"""From the settings and the training features to a fitted classifier."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from imblearn.pipeline import make_pipeline
from imblearn.under_sampling import RandomUnderSampler
from sklearn.preprocessing import StandardScaler

from ecgkit.beats.passages import passage_spans
from ecgkit.errors import EcgkitError
from ecgkit.models import GeneticEnsemble, OneAgainstAll, OneAgainstOne, SafeSMOTE
from ecgkit.models.base import groups_parameter, rare_classes_allowed
from ecgkit.models.sequence import FEWEST_BEATS_SEEN
from ecgkit.pipelines.extraction import blaming, seeding
from ecgkit.pipelines.registry import MODELS, SEQUENCE
from ecgkit.workbench.settings import Settings

FELLOW_VOTERS = ("linear", "forest")
VOTING_FOLDS = 3
MOST_EPOCHS = 100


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


def _fitted(settings: Settings, x: np.ndarray, labels: np.ndarray, persons: np.ndarray) -> Any:
    chosen = _single(settings.model, settings, settings.decomposition)
    if settings.voting == "none":
        keyword = settings.protocol != "intra" and groups_parameter(chosen)
        return chosen.fit(x, labels, **({keyword: persons} if keyword else {}))
    members = {name: _single(name, settings, "none") for name in FELLOW_VOTERS}
    # Of the goals, only mean sensitivity keeps its meaning when the classes have been thinned.
    ensemble = GeneticEnsemble(
        members | {settings.model: chosen},
        goal="mean sensitivity",
        generations=15,
        folds=VOTING_FOLDS,
        random_state=settings.seed,
    )
    if settings.protocol != "intra" and len(set(persons)) < VOTING_FOLDS:
        raise EcgkitError(f"Genetic voting needs {VOTING_FOLDS} training patients. Add records.")
    return ensemble.fit(x, labels, groups=None if settings.protocol == "intra" else persons)


def fit_classifier(
    settings: Settings, x: np.ndarray, labels: np.ndarray, persons: np.ndarray
) -> Any:
    """The model with its scaler, and any resampling, decomposition and voting."""
    entry = MODELS[settings.model]
    with rare_classes_allowed(), blaming(entry, "model"), seeding(entry, settings.seed):
        return _fitted(settings, x, labels, persons)


def fit_sequence(
    settings: Settings,
    drawn: np.ndarray,
    records: Iterable[tuple[np.ndarray, np.ndarray]],
    made_up: list[tuple[np.ndarray, np.ndarray]],
) -> list[Any]:
    """A scaler of the `drawn` rows, and lesson 11's network.

    `records` are whole records' features and labels. A beat that does not train has the label "",
    and serves only as a neighbour.
    """
    scaler, real = StandardScaler().fit(drawn), []
    for x, labels in records:
        spans = [span for span in passage_spans(len(x)) if (labels[span] != "").any()]
        real += [(scaler.transform(x[span]).astype(np.float16), labels[span]) for span in spans]
    copies = [(scaler.transform(x.astype(np.float32)).astype(np.float16), y) for x, y in made_up]
    x, y = zip(*real, *copies, strict=True)
    network = MODELS[SEQUENCE].seeded(settings.seed)
    beats = sum(map(len, y))  # With few steps it stays at always-N, so small sets get more epochs.
    network.set_params(epochs=min(max(network.epochs, FEWEST_BEATS_SEEN // beats), MOST_EPOCHS))
    return [scaler, network.fit(x, y, optional=np.arange(len(x)) >= len(real))]

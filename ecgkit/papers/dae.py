"""Nurmaini et al. (2020): a denoising autoencoder, an autoencoder, then a deep classifier.

`docs/results/dae.md` says which settings are the paper's, and how the others were chosen.
"""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from sklearn.metrics import average_precision_score, roc_auc_score
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler

from ecgkit.beats import add_noise, draw_noise, random_split, scale, snr
from ecgkit.beats.pairs import PAIR_CLASSES, Pairs, load_pairs
from ecgkit.errors import require_choice
from ecgkit.evaluation import Confusion, confusion, labelled
from ecgkit.models import MLP, DenoisingAutoencoder
from ecgkit.papers.report import Report, Run
from ecgkit.progress import track
from ecgkit.settings import chosen_size

__all__ = [
    "Networks",
    "augment",
    "compare_denoisers",
    "fit_augmented",
    "fit_model",
    "load_split",
]


class Stage(NamedTuple):
    epochs: int
    batch_size: int
    learning_rate: float


CLASSES = tuple(PAIR_CLASSES.values())
# The denoiser's hidden units and the autoencoder's encoder: the paper's Tables 2 and 7.
MODELS: dict[str, tuple[int, tuple[int, ...]]] = {
    "model-1": (252, (126,)),
    "model-2": (252, (126, 63)),
    "model-3": (252, (126, 63, 32)),
    "model-4": (126, (126,)),
    "model-5": (126, (126, 63)),
    "model-6": (126, (126, 63, 32)),
    "no-ae": (252, ()),
}
CLASSIFIER_HIDDEN = (100,) * 5
# How the denoiser, the autoencoder and the classifier train.
STAGES = {
    "quick": (Stage(80, 128, 3e-3), Stage(20, 128, 2e-3), Stage(30, 128, 1e-3)),
    "full": (Stage(400, 64, 1e-3), Stage(200, 32, 1e-3), Stage(200, 48, 1e-4)),
}
AUGMENTED_STAGES = {
    "quick": (Stage(10, 128, 2e-3), Stage(1, 128, 2e-3), Stage(8, 128, 2e-3)),
    "full": (Stage(10, 128, 1.5e-3), Stage(2, 128, 2e-3), Stage(10, 128, 2e-3)),
}
# With this much data, the paper's one hidden layer is what limits the denoiser.
AUGMENTED_DENOISER = (252, 252)
COPIES = {"quick": 16, "full": 96}
# The SNR of each copy of a training beat, by turns. None leaves the copy clean.
COPY_DECIBELS = (None, -16, -12, -18, None, -16, -14, -16)


@dataclass(frozen=True, eq=False, repr=False)
class Networks:
    """A fitted denoiser, and the fitted pipeline that labels its output."""

    denoiser: DenoisingAutoencoder
    classifier: Pipeline

    @property
    def classes(self) -> list[str]:
        """The label of each column of `predict_proba`."""
        return list(self.classifier.classes_.tolist())

    def predict_proba(self, inputs: np.ndarray) -> np.ndarray:
        """The class probabilities of noisy beats that are scaled to 0..1."""
        return np.asarray(self.classifier.predict_proba(self.denoiser.transform(inputs)))

    def predict(self, inputs: np.ndarray) -> np.ndarray:
        """The most probable class of each beat."""
        return np.asarray(self.classifier.predict(self.denoiser.transform(inputs)))

    def score(self, pairs: Pairs) -> Confusion:
        """Label the noisy side of the pairs."""
        return confusion(pairs.labels, self.predict(pairs.inputs), CLASSES)


def warm_cache() -> None:
    """Fetch the records. Cutting them is too quick to be worth storing."""
    load_pairs()


def load_split(seed: int = 0, filter: str = "none") -> tuple[Pairs, Pairs]:
    """The paper's beats, split 90/10 within each class."""
    pairs = load_pairs(filter)
    noisy, clean = (random_split(side, 0.1, seed) for side in (pairs.noisy, pairs.clean))
    return Pairs(noisy[0], clean[0]), Pairs(noisy[1], clean[1])


def augment(train: Pairs, copies: int, seed: int = 0) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Inputs, targets and labels: copies of the clean beats, under `em` from the quiet minutes.

    The noisy side is left out. Both records hold the same noise at the same time, so a training
    beat of one can share its noise with a test beat of the other.
    """
    clean = train.clean.x
    inputs = draw_noise("em", copies * len(clean), clean.shape[1], seed=seed)
    for number, rows in enumerate(np.split(inputs, copies)):
        decibels = COPY_DECIBELS[number % len(COPY_DECIBELS)]
        rows[:] = scale(clean if decibels is None else add_noise(clean, rows, decibels))
    return inputs, np.tile(train.targets, (copies, 1)), np.tile(train.labels, copies)


def _network(hidden: Any, stage: Stage, seed: int, **options: Any) -> DenoisingAutoencoder:
    options |= stage._asdict()
    return DenoisingAutoencoder(hidden, activation="sigmoid", random_state=seed, **options)


def _fit_classifier(
    denoised: np.ndarray,
    labels: np.ndarray,
    encoder: tuple[int, ...],
    stages: tuple[Stage, ...],
    seed: int,
) -> Pipeline:
    steps = [_network(encoder, stages[1], seed, noise=0, output="code")] if encoder else []
    network = MLP(CLASSIFIER_HIDDEN, random_state=seed, **stages[2]._asdict())
    return make_pipeline(*steps, StandardScaler(copy=not encoder), network).fit(denoised, labels)


def fit_model(
    name: str,
    train: Pairs,
    size: str | None = None,
    seed: int = 0,
    *,
    denoiser: DenoisingAutoencoder | None = None,
) -> Networks:
    """Train "model-1" to "model-6" or "no-ae". A fitted `denoiser` replaces the model's own."""
    require_choice("model", name, MODELS)
    (hidden, encoder), stages = MODELS[name], STAGES[chosen_size(size)]
    if denoiser is None:
        denoiser = _network(hidden, stages[0], seed).fit(train.inputs, clean=train.targets)
    denoised = denoiser.transform(train.inputs)
    return Networks(denoiser, _fit_classifier(denoised, train.labels, encoder, stages, seed))


def fit_augmented(train: Pairs, size: str | None = None, seed: int = 0) -> Networks:
    """Train "model-1", with a deeper denoiser, on clean training beats with noise added."""
    size = chosen_size(size)
    encoder, stages = MODELS["model-1"][1], AUGMENTED_STAGES[size]
    inputs, targets, labels = augment(train, COPIES[size], seed)
    denoiser = _network(AUGMENTED_DENOISER, stages[0], seed).fit(inputs, clean=targets)
    del targets  # Each of these arrays is a large share of a small machine's memory.
    inputs = denoiser.transform(inputs)
    return Networks(denoiser, _fit_classifier(inputs, labels, encoder, stages, seed))


def compare_denoisers(estimates: Mapping[str, np.ndarray], pairs: Pairs) -> pd.DataFrame:
    """The SNR in dB of each named estimate of `pairs.targets`. Without any error it is inf."""
    targets, noisy = pairs.targets, pairs.is_noisy
    rows = {
        name: {
            "pooled": snr(targets, estimate),
            "mean of beats": snr(targets, estimate, pooled=False),
            "noisy beats": snr(targets[noisy], estimate[noisy]),
            "clean beats": snr(targets[~noisy], estimate[~noisy]),
        }
        for name, estimate in estimates.items()
    }
    return labelled(pd.DataFrame.from_dict(rows, orient="index").round(1))


def _scored(name: str, chain: Networks, test: Pairs, seconds: float) -> Run:
    denoised, result = chain.denoiser.transform(test.inputs), chain.score(test)
    extras = {
        "snr_db": snr(test.targets, denoised),
        "snr_db_mean_of_beats": snr(test.targets, denoised, pooled=False),
        "accuracy_noisy": chain.score(test[test.is_noisy]).accuracy,
        "accuracy_clean": chain.score(test[~test.is_noisy]).accuracy,
        "one_against_rest": result.one_against_rest_accuracy,
    }
    return Run(name, "intra", result, seconds, extras)


def _by_class(chain: Networks, test: Pairs) -> pd.DataFrame:
    table = chain.score(test).table()
    for label, scores in zip(chain.classes, chain.predict_proba(test.inputs).T, strict=True):
        if (actual := test.labels == label).any():
            table.loc[label, "ROC area"] = 100 * roc_auc_score(actual, scores)
            table.loc[label, "average precision"] = 100 * average_precision_score(actual, scores)
    return table.round(1)


def run(size: str, seed: int) -> Report:
    """The paper's seven runs and `augmented`, and the denoisers beside plain filters."""
    train, test = load_split(seed)
    chains, runs = {}, []
    denoisers: dict[int, DenoisingAutoencoder] = {}
    for name in track([*MODELS, "augmented"], "Models"):
        started = time.perf_counter()
        if name == "augmented":
            chains[name] = fit_augmented(train, size, seed)
        else:
            hidden = MODELS[name][0]
            chains[name] = fit_model(name, train, size, seed, denoiser=denoisers.get(hidden))
            denoisers[hidden] = chains[name].denoiser
        runs.append(_scored(name, chains[name], test, time.perf_counter() - started))
    shown = ("model-1", "augmented")
    estimates = {
        "nothing": test.inputs,
        "mean training beat": np.tile(train.targets.mean(axis=0), (len(test), 1)),
        **{name: load_split(seed, name)[1].inputs for name in ("bandpass", "wavelet")},
        **{name: chains[name].denoiser.transform(test.inputs) for name in shown},
    }
    tables = {
        "SNR of the test beats in dB": compare_denoisers(estimates, test),
        **{f"{name} by class": _by_class(chains[name], test) for name in shown},
    }
    note = (
        f"Noise was added to {test.is_noisy.sum()} of the {len(test)} test beats. The classes are "
        "the paper's, not AAMI's. Its accuracies are converted from one-against-rest averages."
    )
    return Report("dae", size, seed, runs, tables, note)

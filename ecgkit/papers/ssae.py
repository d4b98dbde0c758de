"""Siouda, Nemissi and Seridi (2021): sparse autoencoder codes, decomposition and SMOTE.

The paper gives the window's length and the networks' sizes. The rest is our choice, made on
validation data from the training side; `docs/results.md` says how.
"""

import time
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from imblearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from ecgkit.beats import CLASSES, Beats, load_beats, split, subsample
from ecgkit.beats.splits import INTER_CLASSES, PROTOCOLS
from ecgkit.data import prepare
from ecgkit.errors import require_choice
from ecgkit.evaluation import Confusion, confusion
from ecgkit.models import MLP, OneAgainstAll, OneAgainstOne, SafeSMOTE, StackedSparseAutoencoder
from ecgkit.papers.report import Report, Run
from ecgkit.progress import track
from ecgkit.settings import chosen_size

__all__ = ["Codes", "classifier", "encode", "load_split"]

STRATEGIES = ("mlp", "oaa", "oao")
# Hidden units in each subproblem: the paper's Tables 3 and 5 (intra), 10 and 13 (inter).
PAPER_HIDDEN = {
    "intra": {
        **{"N": 40, "S": 24, "V": 23, "F": 26, "Q": 25},
        **{"NS": 26, "NV": 25, "NF": 26, "NQ": 24, "SV": 40},
        **{"SF": 34, "SQ": 22, "VF": 38, "VQ": 23, "FQ": 26},
    },
    "inter": {"N": 45, "S": 24, "V": 30, "NS": 24, "NV": 16, "SV": 41},
}
SINGLE_HIDDEN = 40
WINDOW = {"intra": (140, 140), "inter": (100, 180)}
# Known patients reward detail. New ones need a far smoother boundary, which is soon reached.
WEIGHT_DECAY = {"intra": 1e-5, "inter": 1e-2}
FULL_WIDENING = {"intra": 4, "inter": 1}
FULL_EPOCHS = {"intra": 100, "inter": 20}
QUICK_EPOCHS = 15
QUICK_PER_CLASS = 12_000


@dataclass(frozen=True, eq=False, repr=False)
class Codes:
    """Standardised autoencoder codes and labels of a training and a test set."""

    train: np.ndarray
    train_labels: np.ndarray
    test: np.ndarray
    test_labels: np.ndarray

    def score(self, model: Any) -> Confusion:
        """Fit the model on the training codes, and score it on the test codes."""
        predicted = model.fit(self.train, self.train_labels).predict(self.test)
        return confusion(self.test_labels, predicted)


def _beats(protocol: str) -> Beats:
    require_choice("protocol", protocol, PROTOCOLS)
    prepare("mitdb")
    return load_beats(window=WINDOW[protocol], filter="baseline")


def warm_cache() -> None:
    for protocol in PROTOCOLS:
        _beats(protocol)


def warm_compiler() -> None:
    """Train the quick networks on a few rows, so that their compiled steps are on disk."""
    rows = np.random.default_rng(0).normal(size=(50, sum(WINDOW["intra"]))).astype(np.float32)
    for code in (30, 50):
        codes = StackedSparseAutoencoder((100, code), epochs=1).fit_transform(rows)
        for protocol, strategy in product(PROTOCOLS, STRATEGIES):
            if code == _code_size(strategy, protocol):
                labels = np.resize(CLASSES if protocol == "intra" else INTER_CLASSES, len(rows))
                classifier(strategy, protocol, size="quick").fit(codes, labels)


def load_split(protocol: str, size: str | None = None, seed: int = 0) -> tuple[Beats, Beats]:
    """Training and test beats in mV, without baseline wander. "quick" thins the training set."""
    size = chosen_size(size)
    train, test = split(_beats(protocol), protocol, seed)
    return subsample(train, QUICK_PER_CLASS, seed) if size == "quick" else train, test


def encode(train: Beats, test: Beats, hidden: tuple[int, ...] = (100, 30), seed: int = 0) -> Codes:
    """Fit the autoencoders and a scaler on the training beats, and encode both sets."""
    autoencoder = StackedSparseAutoencoder(hidden, random_state=seed)
    encoder = make_pipeline(autoencoder, StandardScaler())
    return Codes(
        encoder.fit_transform(train.x), train.labels, encoder.transform(test.x), test.labels
    )


def classifier(
    strategy: str, protocol: str, smote: float = 0.0, size: str | None = None, seed: int = 0
) -> Any:
    """One MLP ("mlp") or a decomposition ("oaa", "oao"), with SMOTE at this ratio."""
    require_choice("strategy", strategy, STRATEGIES)
    require_choice("protocol", protocol, PROTOCOLS)
    is_full = chosen_size(size) == "full"
    widening = FULL_WIDENING[protocol] if is_full else 1
    network = MLP(
        SINGLE_HIDDEN * widening,
        epochs=FULL_EPOCHS[protocol] if is_full else QUICK_EPOCHS,
        batch_size=256,
        learning_rate=0.005 if is_full else 0.01,
        weight_decay=WEIGHT_DECAY[protocol],
        random_state=seed,
    )
    sampler = SafeSMOTE(smote, random_state=seed)
    if strategy == "mlp":
        return make_pipeline(sampler, network)
    decomposition = OneAgainstAll if strategy == "oaa" else OneAgainstOne
    return decomposition(network, sampler=sampler, overrides=paper_overrides(protocol, widening))


def paper_overrides(protocol: str, widening: int) -> dict[Any, dict[str, int]]:
    """Each subproblem's hidden units: the paper's, times `widening`."""
    return {
        name if len(name) == 1 else tuple(name): {"hidden": units * widening}
        for name, units in PAPER_HIDDEN[protocol].items()
    }


def _code_size(strategy: str, protocol: str) -> int:
    return 30 if protocol == "intra" and strategy != "oao" else 50


def run(size: str, seed: int) -> Report:
    """The twelve runs."""
    runs = []
    for protocol in PROTOCOLS:
        train, test = load_split(protocol, size, seed)
        sizes = sorted({_code_size(strategy, protocol) for strategy in STRATEGIES})
        codes = {code: encode(train, test, (100, code), seed) for code in sizes}
        for strategy, smote in track(list(product(STRATEGIES, (0, 1))), f"{protocol}-patient runs"):
            started = time.perf_counter()
            model = classifier(strategy, protocol, smote, size, seed)
            result = codes[_code_size(strategy, protocol)].score(model)
            name = f"{strategy}-smote" if smote else strategy
            runs.append(Run(name, protocol, result, time.perf_counter() - started))
    return Report("ssae", size, seed, runs)

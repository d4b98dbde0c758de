"""Siouda, Nemissi and Seridi (2021): one-against-all with SMOTE, on same and on new patients."""

from dataclasses import replace
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from sklearn.preprocessing import StandardScaler

from ecgkit.beats import CLASSES, Beats, load_beats, random_split, subsample
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.evaluation import Confusion, confusion
from ecgkit.models import MLP, OneAgainstAll, OneAgainstOne, SafeSMOTE, StackedSparseAutoencoder
from ecgkit.papers.ladders.recording import against_own_recording, timing, with_steadiness
from ecgkit.papers.ladders.study import Step, Study
from ecgkit.papers.ladders.trial import Trial, pooled, scored_beats
from ecgkit.papers.ssae import paper_overrides

LENGTH = 280
QUICK_PER_CLASS = 4000
QUICK_EPOCHS = 5
LAYERS_BEFORE_CODE = {1: (), 2: (100,), 3: (180, 100)}


class _Encoding(NamedTuple):
    before: int
    filter: str
    scaling: str
    relative: bool
    unsigned: bool
    layers: tuple[int, ...]
    epochs: int
    sees_test: bool


class _SMOTEBeforeSplit(SafeSMOTE):
    """A leak: rows from `first_test_row` on are parents of synthetic rows, and then dropped."""

    def __init__(self, ratio: float, first_test_row: int, random_state: int) -> None:
        super().__init__(ratio, random_state=random_state)
        self.first_test_row = first_test_row

    def fit_resample(self, X: ArrayLike, y: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        x, labels = super().fit_resample(X, y)
        test_rows = slice(self.first_test_row, np.shape(y)[0])
        return np.delete(x, test_rows, axis=0), np.delete(labels, test_rows)


@lru_cache(maxsize=2)  # Many steps change the classifiers alone.
def _codes(trial: Trial, protocol: str, how: _Encoding) -> list[tuple[Beats, ...]]:
    """For each split, both sides with their codes in place of their waveforms."""
    window = how.before, LENGTH - how.before
    beats = with_steadiness(load_beats(window=window, filter=how.filter, scaling=how.scaling))
    beats = against_own_recording(beats, how.unsigned) if how.relative else beats
    if protocol == "intra":
        splits: Any = [trial.sides(*random_split(beats, seed=trial.draw))]
    else:
        splits = ([scored_beats(beats, side) for side in sides] for sides in trial.patients())
    encoded = []
    for train, held in splits:
        train = train if trial.is_full else subsample(train, QUICK_PER_CLASS, trial.seed)
        epochs = how.epochs if trial.is_full else QUICK_EPOCHS
        encoder = StackedSparseAutoencoder(how.layers, epochs=epochs, random_state=trial.seed)
        encoder.fit(np.vstack([train.x, held.x]) if how.sees_test else train.x)
        encoded.append(tuple(replace(side, x=encoder.transform(side.x)) for side in (train, held)))
    return encoded


def score(
    trial: Trial,
    *,
    protocol: str = "intra",
    before: int = 140,
    filter: str = "none",
    scaling: str = "none",
    relative: bool = False,
    unsigned: bool = False,
    depth: int = 2,
    code: int = 30,
    encoder_epochs: int = 15,
    rhythm: float = 0,
    steadiness: bool = False,
    strategy: str = "oaa",
    activation: str = "relu",
    widening: int = 1,
    epochs: int = 30,
    weight_decay: float = 1e-5,
    smote: float = 1.0,
    encoder_sees_test: bool = False,
    smote_sees_test: bool = False,
    test_in_training: float = 0.0,
) -> Confusion:
    how = _Encoding(
        before,
        filter,
        scaling,
        relative,
        unsigned,
        (*LAYERS_BEFORE_CODE[depth], code),
        encoder_epochs,
        encoder_sees_test,
    )
    network = MLP(
        activation=activation,
        epochs=epochs if trial.is_full else QUICK_EPOCHS,
        batch_size=256,
        learning_rate=0.005,
        weight_decay=weight_decay,
        random_state=trial.seed,
    )
    overrides = paper_overrides(protocol, widening)
    decomposition = OneAgainstAll if strategy == "oaa" else OneAgainstOne
    results = []
    for train, held in _codes(trial, protocol, how):
        tables = [np.hstack([s.x, timing(s, steadiness)]) if rhythm else s.x for s in (train, held)]
        x, held_x = map(StandardScaler().fit(tables[0]).transform, tables)
        if rhythm:
            x[:, code:] *= rhythm
            held_x[:, code:] *= rhythm
        labels, sampler = train.labels, SafeSMOTE(smote, random_state=trial.seed)
        slipped = np.random.default_rng(trial.seed).random(len(held)) < test_in_training
        x, labels = np.vstack([x, held_x[slipped]]), np.r_[labels, held.labels[slipped]]
        if smote_sees_test:
            sampler = _SMOTEBeforeSplit(smote, len(x), trial.seed)
            x, labels = np.vstack([x, held_x[~slipped]]), np.r_[labels, held.labels[~slipped]]
        model = decomposition(network, sampler=sampler, overrides=overrides).fit(x, labels)
        classes = CLASSES if protocol == "intra" else INTER_CLASSES
        results.append(confusion(held.labels, model.predict(held_x), classes))
    return pooled(results)


def _sweep(depths: tuple[int, ...]) -> dict[tuple[str, int], dict[str, Any]]:
    return {
        (f"{strategy}-smote, depth {depth}", code): {
            "strategy": strategy,
            "depth": depth,
            "code": code,
        }
        for depth, code, strategy in product(depths, (10, 30, 50, 80), ("oaa", "oao"))
    }


ENCODER_LEAK = Step(
    "encoder-leak", "The autoencoders see the test beats", {"encoder_sees_test": True}, leak=True
)
SMOTE_LEAK = Step("smote-leak", "SMOTE before the split", {"smote_sees_test": True}, leak=True)

INTRA = Study(
    title="Sparse autoencoders, OAA with SMOTE, same patients",
    experiment="ssae",
    run="oaa-smote",
    score=score,
    as_published={
        "before": 180,
        "scaling": "zscore",
        "activation": "relu",
        "epochs": 30,
        "weight_decay": 1e-5,
        "smote": 0.1,
    },
    passed_over={
        "activation": ("tanh",),
        "epochs": (100,),
        "weight_decay": (1e-4,),
        "smote": (1.0,),
        "before": (140, 210),
        "scaling": ("none", "minmax"),
    },
    improvements=(
        Step("timing", "RR timing beside the code", {"rhythm": 1, "steadiness": True}),
        Step("filtered", "Baseline wander removed", {"filter": "baseline"}),
        Step("improved", "Four times the hidden units", {"widening": 4}),
    ),
    reasons=(
        ENCODER_LEAK,
        SMOTE_LEAK,
        Step("label-leak", "The test beats are trained on", {"test_in_training": 1.0}, leak=True),
    ),
    sweep=_sweep((1, 2, 3)),
)

INTER = Study(
    title="Sparse autoencoders, OAA with SMOTE, new patients",
    experiment="ssae",
    run="oaa-smote",
    protocol="inter",
    score=score,
    as_published={
        "protocol": "inter",
        "code": 50,
        "encoder_epochs": 5,
        "before": 140,
        "scaling": "none",
        "epochs": 10,
        "weight_decay": 0.03,
        "smote": 0.1,
    },
    passed_over={
        "epochs": (30,),
        "weight_decay": (0.001, 0.01),
        "smote": (0.3, 1.0),
        "before": (100, 180),
        "scaling": ("minmax", "zscore"),
    },
    improvements=(
        Step(
            "relative",
            "Encode how a beat differs from its record's",
            {"filter": "baseline", "before": 60, "relative": True, "unsigned": True},
        ),
        Step("timing", "RR ratios, and less weight decay", {"rhythm": 10, "weight_decay": 0.01}),
        Step("improved", "Timing against the beats nearby", {"steadiness": True}),
    ),
    reasons=(
        ENCODER_LEAK,
        SMOTE_LEAK,
        Step(
            "choice-leak",
            "The best of six settings on the test set",
            best_of=tuple(
                {"weight_decay": decay, "smote": smote}
                for decay, smote in product((0.003, 0.01, 0.03), (0.06, 0.1))
            ),
        ),
        Step(
            "label-leak", "One test beat in 50 is trained on", {"test_in_training": 0.02}, leak=True
        ),
    ),
    sweep=_sweep((2,)),
)

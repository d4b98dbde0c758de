"""Altan, Kutlu and Allahverdi (2016): SODP features and four chained deep belief networks."""

from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import numpy as np
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler, StandardScaler

from ecgkit.beats import CLASSES, Beats, scale
from ecgkit.beats.dataset import join_beats
from ecgkit.beats.windows import rr_ratios
from ecgkit.evaluation import Confusion, confusion
from ecgkit.features import ForwardSelection, SODPFeatures
from ecgkit.models import DBN, Chain
from ecgkit.papers.dbn.beats import table_1, with_flutter
from ecgkit.papers.dbn.pipeline import PAPER_FEATURES, PAPER_HIDDEN, jitter
from ecgkit.papers.ladders.study import Step, Study
from ecgkit.papers.ladders.trial import Trial

# The test beats of each class in the paper's confusion matrix.
TABLE_2 = {"N": 509, "S": 306, "V": 490, "F": 204, "Q": 491}
QUICK_EPOCHS = 5


@lru_cache(maxsize=1)
def _drawn(seed: int, first_come: bool) -> tuple[Beats, Beats]:
    return table_1(partial(with_flutter, scaling="none"), seed, first_come)


def _as_in_table_2(train: Beats, test: Beats) -> tuple[Beats, Beats]:
    """The test beats that the paper's matrix has no room for go to training."""
    kept = np.zeros(len(test), dtype=bool)
    for label, count in TABLE_2.items():
        kept[np.flatnonzero(test.labels == label)[:count]] = True
    return join_beats([train, test[~kept]]), test[kept]


def score(
    trial: Trial,
    *,
    millivolts: bool = False,
    standardise: bool = True,
    rhythm: bool = False,
    gain: float = 0.0,
    copies: int = 0,
    epochs: int = 30,
    learning_rate: float = 0.01,
    weight_decay: float = 0.0,
    table_2: bool = False,
    first_beats: bool = False,
) -> Confusion:
    sides: Any = _drawn(trial.draw, first_beats)
    sides = sides if millivolts else [replace(side, x=scale(side.x)) for side in sides]
    train, held = trial.sides(*(_as_in_table_2(*sides) if table_2 else sides))
    width, rng = train.x.shape[1], np.random.default_rng(trial.seed)
    table, held_table = map(SODPFeatures().fit(train.x).transform, (train.x, held.x))
    scaler = StandardScaler() if standardise else MinMaxScaler()
    selection = make_pipeline(scaler, ForwardSelection(PAPER_FEATURES, random_state=trial.seed))
    selection.fit(table, train.labels)
    rhythms = StandardScaler().fit(_timing(train))

    def columns(table: np.ndarray, beats: Beats) -> np.ndarray:
        chosen = selection.transform(table)
        return np.hstack([chosen, rhythms.transform(_timing(beats))]) if rhythm else chosen

    def copy() -> np.ndarray:
        moved = np.hstack([jitter(train, rng), table[:, width:]])
        return moved * rng.uniform(1 - gain, 1 + gain, (len(train), 1)) if gain else moved

    x = np.vstack([columns(table, train), *(columns(copy(), train) for _ in range(copies))])
    network: dict[str, Any] = {
        "visible": "gaussian" if standardise else "binary",
        "epochs": epochs if trial.is_full else QUICK_EPOCHS,
        "learning_rate": learning_rate,
        "weight_decay": weight_decay,
        "random_state": trial.seed,
    }
    chain = Chain([(label, DBN(hidden, **network)) for label, hidden in PAPER_HIDDEN.items()])
    chain.fit(x, np.tile(train.labels, copies + 1))
    return confusion(held.labels, chain.predict(columns(held_table, held)), CLASSES)


def _timing(beats: Beats) -> np.ndarray:
    return np.hstack([rr_ratios(beats.rr), np.log(beats.rr.clip(0.15, 3))])


STUDY = Study(
    title="SODP and four deep belief networks",
    experiment="dbn",
    run="dbn-sodp",
    score=score,
    as_published={"standardise": True, "epochs": 100, "learning_rate": 0.01, "weight_decay": 0.0},
    passed_over={
        "standardise": (False,),
        "epochs": (30,),
        "learning_rate": (0.003,),
        "weight_decay": (1e-4,),
    },
    improvements=(
        Step("jittered", "Four jittered copies of each beat", {"copies": 4, "epochs": 15}),
        Step("timing", "RR timing beside the features", {"rhythm": True}),
        Step(
            "improved", "Beats in mV, copies of other heights", {"millivolts": True, "gain": 0.15}
        ),
    ),
    reasons=(
        Step("table-2", "Table 2's test set; the rest trains", {"table_2": True}),
        Step("first-beats", "The first beats of each kind, not random ones", {"first_beats": True}),
        Step(
            "choice-leak",
            "The best of three settings on the test set",
            best_of=({}, {"epochs": 30}, {"weight_decay": 1e-4}),
        ),
    ),
)

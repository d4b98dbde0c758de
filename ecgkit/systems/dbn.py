"""Altan, Kutlu and Allahverdi (2016): SODP features, forward selection and four chained DBNs.

The paper gives the beats, the networks' sizes and the pretraining epochs. The rest is our choice,
made on validation beats from the training side; `docs/results/dbn.md` says how.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import MinMaxScaler, StandardScaler

from ecgkit.beats import BeatIndex, Beats, aami_class
from ecgkit.data import prepare, record_names
from ecgkit.data.records import load_annotations
from ecgkit.features import ForwardSelection, SODPFeatures
from ecgkit.features.own_recording import timing
from ecgkit.models import DBN, Chain
from ecgkit.systems.improvable import MEMBERS, Improvable
from ecgkit.systems.knobs import ALL, knob
from ecgkit.systems.studies import Ablation, Step, Tuning

__all__ = ["draw_beats"]

FLUTTER = "!"  # A wave of ventricular flutter, which the paper counts as a V beat.
# Training and test beats of each annotation symbol.
TABLE_1 = {
    **{"N": (350, 250), "L": (350, 250), "R": (350, 250), "j": (114, 113), "e": (8, 8)},
    **{"a": (74, 74), "S": (1, 1), "A": (350, 250), "J": (42, 41)},
    **{FLUTTER: (236, 236), "E": (53, 53), "V": (350, 250)},
    **{"F": (350, 350)},
    **{"/": (350, 250), "Q": (17, 16), "f": (350, 250)},
}
# The test beats of each class in the paper's confusion matrix.
TABLE_2 = {"N": 509, "S": 306, "V": 490, "F": 204, "Q": 491}
PAPER_HIDDEN = {"N": (120, 260, 240), "S": (200, 330, 210), "V": (130, 90), "F": (80, 110)}
JITTER = (3, 0.06, 0.04)  # At most: samples of shift, share of stretch, and scaled amplitude.


def draw_beats(seed: int = 0) -> tuple[Beats, Beats]:
    """Sample the training and test beats of Altan et al. (2016), Table 1, from all of mitdb.

    The same patients are on both sides. A symbol with too few beats, as on the simulator, is
    divided in the table's proportion.

    Parameters
    ----------
    seed
        The seed of the random sample.

    Returns
    -------
    train, test : Beats
        Beats of 501 samples, without baseline wander, each scaled to 0..1.

    Examples
    --------
    >>> from ecgkit.systems.dbn import draw_beats
    >>> train, test = draw_beats()
    >>> train.x.shape[1]
    501
    """
    train, test = map(ChainedDBNs().cut, ChainedDBNs.task(seed))
    return train, test


def _with_flutter() -> BeatIndex:
    """Each record's beats, and then its flutter waves."""
    prepare("mitdb")
    parts = []
    for name in record_names("mitdb"):
        marks = load_annotations(name)
        symbols, labels = marks["symbols"], aami_class(marks["symbols"])
        rows = np.r_[np.flatnonzero(labels != ""), np.flatnonzero(symbols == FLUTTER)]
        labels = np.where(symbols == FLUTTER, "V", labels)
        parts.append(
            (np.full(len(rows), name), marks["samples"][rows], labels[rows], symbols[rows])
        )
    records, samples, labels, symbols = map(np.concatenate, zip(*parts, strict=True))
    return BeatIndex.at(records, samples, labels, symbols)


def _by_symbol(beats: Any, quotas: Mapping[str, int], seed: int, first_beats: bool = False) -> Any:
    """A random quota of each symbol, or its first beats, in random order."""
    tickets = np.random.default_rng(seed).random(len(beats))
    order = np.arange(len(beats)) if first_beats else np.argsort(tickets)
    symbols = beats.symbols[order]
    rows = np.concatenate([order[symbols == symbol][:count] for symbol, count in quotas.items()])
    return beats[rows[np.argsort(tickets[rows])]]


def jitter(beats: Beats, rng: np.random.Generator, leads: int = 1) -> np.ndarray:
    """Each beat a little shifted, stretched about its R peak, and raised or lowered."""
    count, width = len(beats), beats.x.shape[1] // leads
    shift, stretch, lift = rng.uniform(-1, 1, (3, count, 1)) * np.reshape(JITTER, (3, 1, 1))
    samples = np.arange(width)
    places = beats.before + shift + (1 + stretch) * (samples - beats.before)
    moved = [
        [np.interp(at, samples, beat) for at, beat in zip(places, lead, strict=True)]
        for lead in np.hsplit(beats.x, leads)
    ]
    return np.asarray(np.hstack(moved) + lift, dtype=beats.x.dtype)


ABLATION = Ablation(
    title="Deep belief networks",
    variant="dbn-sodp",
    as_published={"copies": 0, "epochs": 100},
    passed_over={
        "standardise": (False,),
        "epochs": (30,),
        "learning_rate": (0.003,),
        "weight_decay": (1e-4,),
    },
    improvements=(
        Step("jittered", "Four jittered copies of each beat", {"copies": 4, "epochs": 15}),
        Step("timing", "RR timing beside the features", {"timing": True}),
        Step("heights", "Beats in mV, copies of other heights", {"scaling": "none", "gain": 0.15}),
        Step(
            "second-lead",
            "Both leads, and 250 selected features",
            {"second_lead": True, "selected_features": 250},
        ),
        MEMBERS,
    ),
    reasons=(
        Step(
            "table-2", "Table 2's test set; the rest trains", protocol={"task": {"table_2": True}}
        ),
        Step(
            "first-beats",
            "The first beats of each kind, not random ones",
            protocol={"task": {"table_2": True, "first_beats": True}},
        ),
        Step(
            "choice-leak",
            "The best of three settings on the test set",
            best_of=({}, {"epochs": 30}, {"weight_decay": 1e-4}),
        ),
    ),
    quick={"epochs": 5},
)


class ChainedDBNs(Improvable):
    """Selected samples and SODP features, read by a chain of four deep belief networks."""

    name = experiment = "dbn"
    citation = "Altan, Kutlu and Allahverdi (2016)."
    paper = {
        "intra": {"per_class": ALL, "fold_by_record": False},
        "inter": {"per_symbol": True, "per_class": ALL},
    }
    quick = {"epochs": 10}
    variants = {
        "dbn-sodp": {},
        "dbn-waveform": {"sodp": False},
        "no-pretraining": {"pretrain_epochs": 0},
    }
    published = {("dbn-sodp", "intra"): 96.10, ("dbn-waveform", "intra"): 95.05}  # Tables 2 and 3.
    ablations = {"dbn": ABLATION}

    before_ms: float = 694.0
    after_ms: float = 697.0
    filter: str = "baseline"
    scaling: str = "minmax"
    per_class: int = 1000  # About as many as the paper trains on.
    per_symbol: bool = knob(
        False, "Draw as many beats of each symbol as the paper's Table 1.", stage="beats"
    )
    sodp: bool = knob(
        True, "Add the ellipse of the second-order difference plot.", stage="features"
    )
    radius: float = knob(
        0.0,
        "With sodp: the radius of the central tendency measure. 0 leaves it out.",
        (0, 0.002, 0.005, 0.01, 0.02, 0.05, 0.2),
        stage="features",
    )
    standardise: bool = knob(
        True, "Standardise the features, and do not scale them to 0..1.", stage="features"
    )
    selected_features: int = knob(
        93, "The features that forward selection keeps.", (1, 10, 30, 93, 250), stage="features"
    )
    fold_by_record: bool = knob(True, "Select the features on folds by record.", stage="features")
    # The networks fit the paper's 3,345 beats almost perfectly, so they also get copies.
    copies: int = knob(
        4, "The shifted and stretched copies of each training beat.", (0, 1, 4, 8), stage="beats"
    )
    gain: float = knob(
        0.0, "The most by which a copy's height is changed.", (0, 0.15, 0.5), stage="beats"
    )
    chained: bool = knob(True, "Chain four two-class networks, and do not train a single one.")
    pretrain_epochs: int = knob(5, "The epochs of each RBM.", (0, 1, 2, 5, 10, 20, 50), "epochs")
    epochs: int = knob(15, "The epochs of fine-tuning.", (1, 5, 10, 15, 30, 100), "epochs")
    learning_rate: float = knob(0.01, "The learning rate of fine-tuning.", (1e-4, 0.003, 0.01, 0.1))
    weight_decay: float = knob(0.0, "The L2 penalty in fine-tuning.", (0, 1e-4, 1e-3, 1e-2, 0.1))

    def draw(self, beats: Any) -> Any:
        if self.per_symbol:
            quotas = {symbol: train for symbol, (train, _) in TABLE_1.items()}
            beats = _by_symbol(beats, quotas, self.random_state)
        return super().draw(beats)

    def features(self) -> Pipeline:
        radii = (self.radius,) if self.radius else ()
        return Pipeline(
            [
                ("sodp", SODPFeatures(radii=radii) if self.sodp else "passthrough"),
                ("scale", StandardScaler() if self.standardise else MinMaxScaler()),
                (
                    "select",
                    ForwardSelection(self.selected_features, random_state=self.random_state),
                ),
            ]
        )

    def _timing(self, beats: Beats) -> np.ndarray:
        return np.hstack([timing(beats), np.log(beats.rr[:, :4].clip(0.15, 3))])

    def add_timing(self, table: np.ndarray, beats: Beats) -> np.ndarray:
        return np.hstack([table, self.timing_scaler_.transform(self._timing(beats))])

    def fit_features(self, train: Beats) -> tuple[np.ndarray, np.ndarray]:
        groups = train.records if self.fold_by_record else None
        self.features_ = self.features().fit(train.x, train.labels, select__groups=groups)
        table = self.features_["sodp"].transform(train.x) if self.sodp else train.x
        rng, tables = (
            np.random.default_rng(self.random_state),
            [self.features_[1:].transform(table)],
        )
        for _ in range(self.copies):
            # A copy keeps its beat's ellipse, which interpolation would shrink by smoothing noise.
            moved = jitter(train, rng, leads=train.x.shape[1] // sum(self.window))
            copy = np.hstack([moved, table[:, train.x.shape[1] :]])
            if self.gain:
                copy = copy * rng.uniform(1 - self.gain, 1 + self.gain, (len(train), 1))
            tables.append(self.features_[1:].transform(copy))
        if self.timing:
            self.timing_scaler_ = StandardScaler().fit(self._timing(train))
            tables = [self.add_timing(one, train) for one in tables]
        return np.vstack(tables), np.tile(train.labels, len(tables))

    def classifier(self) -> Chain | DBN:
        def network(hidden: tuple[int, ...]) -> DBN:
            return DBN(
                hidden,
                visible="gaussian" if self.standardise else "binary",
                pretrain_epochs=self.pretrain_epochs,
                epochs=self.epochs,
                learning_rate=self.learning_rate,
                weight_decay=self.weight_decay,
                random_state=self.random_state,
            )

        if not self.chained:
            return network(PAPER_HIDDEN["N"])
        return Chain([(label, network(hidden)) for label, hidden in PAPER_HIDDEN.items()])

    def class_scores(self, x: np.ndarray) -> np.ndarray:
        if not self.chained:
            return super().class_scores(x)
        # Each stage claims its share of what the earlier ones left.
        scores, left = np.zeros((len(x), len(self.classes_))), np.ones(len(x))
        for label, stage in self.classifier_.stages_.items():
            share = left * stage.predict_proba(x)[:, 1]
            scores[:, self.classes_ == label], left = share[:, None], left - share
        scores[:, self.classes_ == self.classifier_.last_] = left[:, None]
        return scores

    def decide(self, scores: np.ndarray) -> np.ndarray:
        if not self.chained:
            return super().decide(scores)
        # The first stage whose class outweighs all the later ones takes the beat.
        order = np.array([*self.classifier_.stages_, self.classifier_.last_])
        shares = scores[:, np.searchsorted(self.classes_, order)]
        claims = 2 * shares > shares[:, ::-1].cumsum(axis=1)[:, ::-1]
        claims[:, -1] = True
        return np.asarray(order[claims.argmax(axis=1)])

    @classmethod
    def task(
        cls, seed: int = 0, *, table_2: bool = False, first_beats: bool = False, **_: Any
    ) -> tuple[BeatIndex, BeatIndex]:
        """Table 1's beats. With `table_2`, test beats that its matrix has no room for train."""
        quotas = {symbol: sum(counts) for symbol, counts in TABLE_1.items()}
        beats = _by_symbol(_with_flutter(), quotas, seed, first_beats)
        in_training = np.zeros(len(beats), dtype=bool)
        for symbol, (trained, tested) in TABLE_1.items():
            rows = np.flatnonzero(beats.symbols == symbol)
            in_training[rows[: round(len(rows) * trained / (trained + tested))]] = True
        train, test = np.flatnonzero(in_training), np.flatnonzero(~in_training)
        if table_2:
            spare = [test[beats.labels[test] == label][count:] for label, count in TABLE_2.items()]
            is_spare = np.isin(test, np.concatenate(spare))
            train, test = np.r_[train, test[is_spare]], test[~is_spare]
        return beats[train], beats[test]

    @classmethod
    def scoreboard_rows(cls) -> dict[str, str | None]:
        return {"dbn-sodp": "dbn-sodp"}

    @classmethod
    def tuning(cls, size: str) -> Tuning:
        return Tuning("weight_decay", (0, 1e-4, 1e-3))

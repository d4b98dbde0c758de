"""Our own classifier for unseen patients: lesson 11's, and the one that `classify` ships.

Every choice here was made by cross-validation over the records of DS1 and the even half of svdb.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd

from ecgkit._runtime.progress import track
from ecgkit.beats import CLASSES, DS1, DS2, BeatIndex, index_beats
from ecgkit.beats.sources import BeatSource
from ecgkit.beats.splits import turns
from ecgkit.data import prepare, record_names
from ecgkit.data.catalog import database_of
from ecgkit.data.records import NOISE_RECORDS
from ecgkit.errors import EcgkitError, require_choice
from ecgkit.evaluation import Confusion, by_record, labelled, pooled
from ecgkit.features.context import COLUMN_GROUPS
from ecgkit.features.examples import WHOLE_WAVE, Example, Shaping, examples_of, joined
from ecgkit.features.pieces import SHARES, draw_pieces
from ecgkit.models.adam import Weights
from ecgkit.models.ensemble import Ensemble
from ecgkit.models.sequence import FEWEST_BEATS_SEEN, SequenceClassifier
from ecgkit.models.wave_network import train_wave_networks
from ecgkit.systems.base import System
from ecgkit.systems.knobs import knob
from ecgkit.systems.studies import Tuning

__all__ = [
    "IDEAS",
    "ds2_examples",
    "f1_table",
    "on_nsv",
    "score",
    "split_fold",
    "training_examples",
    "without",
]

IDEAS = {
    "shape": "The patient's own beats",
    "fibrillation": "Signs of fibrillation",
    "onset": "How abruptly the rate changed",
    "sequence": "Read the neighbours",
    "retiming": "Re-timed recordings",
    "exercise": "Made-up exercise",
    "second-lead": "Read both leads",
    "noise": "Added noise",
    "tolerance": "Tolerate wrong labels",
}
MANY_S = "232"  # It holds three quarters of DS2's S beats, so S is also reported without it.
FOLDS = 4


class UnseenPatients(System):
    """Each beat against the patient's own, read with its neighbours by two kinds of network."""

    name = "unseen-patients"
    protocols, inter_classes = ("inter",), tuple(CLASSES)
    quick = {"members": 1, "epochs": 2, "temperature": 1.0, "wave_members": 0, "wave_steps": 200}
    variants = {"two-leads": {}, "one-lead": {"test_leads": 1}}

    before_ms: float = knob(
        WHOLE_WAVE[0],
        "The wave that is read before the QRS.",
        (80, 150, 250, WHOLE_WAVE[0]),
        "ms",
        stage="beats",
    )
    after_ms: float = knob(
        WHOLE_WAVE[1],
        "The wave that is read after the QRS.",
        (80, 150, 300, WHOLE_WAVE[1]),
        "ms",
        stage="beats",
    )
    timing: bool = True
    shape: bool = knob(
        True, "Compare each beat's shape with the patient's own beats.", stage="features"
    )
    fibrillation: bool = knob(True, "Measure signs of fibrillation.", stage="features")
    sequence: bool = knob(True, "Read the neighbouring beats too.")
    onset: bool = knob(True, "Measure how abruptly the rate changed.", stage="features")
    retiming: bool = knob(True, "Also train on copies in made-up rhythms.", stage="beats")
    exercise: bool = knob(True, "Also train on copies whose rate changes smoothly.", stage="beats")
    added_noise: bool = knob(True, "Also train on copies with noise added.", stage="beats")
    short_cuts: bool = knob(True, "Also train on cuts of 10 to 30 seconds.", stage="beats")
    train_leads: int = knob(
        2, "The leads that it trains on, where there are two.", (1, 2), stage="beats"
    )
    test_leads: int = knob(
        2, "The leads that it reads to label a recording.", (1, 2), stage="beats"
    )
    tolerance: float = knob(0.3, "How far the loss tolerates wrong labels.", (0, 0.15, 0.3, 0.6))
    width: int = knob(64, "The units of each layer that reads features.", (8, 32, 64, 128), "units")
    members: int = knob(4, "The networks that read the features.", (1, 2, 4, 8))
    epochs: int = knob(
        6, "The fewest epochs. A small training set gets more.", (1, 2, 6, 20), "epochs"
    )
    wave_members: int = knob(2, "The networks that read the waves themselves.", (0, 1, 2, 4))
    wave_steps: int = knob(2000, "Their training steps.", (50, 200, 2000, 4000), "steps")
    # The folds' best temperature.
    temperature: float = knob(1.75, "Above 1, it softens the probabilities.", (0.5, 1, 1.75, 3))

    @classmethod
    def knobs(cls) -> dict[str, Any]:
        """Its features always measure a beat against its own recording."""
        always = ("steadiness", "relative")
        return {name: one for name, one in super().knobs().items() if name not in always}

    def _examples(self, source: BeatSource, beats: BeatIndex, augment: bool) -> list[Example]:
        shaping = Shaping(self.filter, (self.before_ms, self.after_ms), self.scaling)
        return examples_of(source, beats.places, beats.labels, shaping, augment)

    def examples(self, beats: BeatIndex, augment: bool = False) -> list[Example]:
        """The whole passages of these beats' records. Only these beats have a label there."""
        if not isinstance(beats, BeatIndex):
            raise EcgkitError("This system reads whole recordings. Give it beats of `index_beats`.")
        if augment:
            prepare("nstdb", records=NOISE_RECORDS)
        parts = track(beats.by_source(), "Describing beats")
        return [
            one for source, rows in parts for one in self._examples(source, beats[rows], augment)
        ]

    def cut(self, beats: BeatIndex) -> list[Example]:
        return self.examples(
            beats, self.retiming or self.added_noise or self.short_cuts or self.exercise
        )

    def prepare(self, beats: Any) -> list[Example]:
        """It also takes a list of examples, such as `training_examples` gives."""
        if isinstance(beats, Sequence) and all(isinstance(one, Example) for one in beats):
            self.classes_, self.factors_ = np.array(CLASSES), np.ones(len(CLASSES))
        else:
            beats = super().prepare(beats)
        is_used = {"real": True, "noisy": self.added_noise, "short": self.short_cuts}
        is_used["exercise"] = self.exercise
        return [one for one in beats if is_used.get(one.kind, self.retiming)]

    def fit_features(self, train: list[Example]) -> tuple[Any, Any]:
        return [one.leads[:, : self.train_leads, : len(COLUMN_GROUPS)] for one in train], [
            one.labels for one in train
        ]

    def classifier(self) -> SequenceClassifier:
        unread = [name for name in set(COLUMN_GROUPS) if not getattr(self, name)]
        network = SequenceClassifier(
            width=self.width,
            epochs=self.epochs,
            tolerance=self.tolerance,
            ignore=np.flatnonzero(np.isin(COLUMN_GROUPS, unread)).tolist(),
            members=self.members,
            leads=self.train_leads,
            random_state=self.random_state,
        )
        return network if self.sequence else network.set_params(reaches=(0,) * len(network.reaches))

    def for_examples(self, network: SequenceClassifier, train: list[Example]) -> SequenceClassifier:
        """The network, with enough epochs for so many beats."""
        beats = max(sum(len(one.labels) for one in train), 1)
        return network.set_params(epochs=max(network.epochs, FEWEST_BEATS_SEEN // beats))

    def fit_classifier(self, classifier: Any, x: Any, labels: Any, train: list[Example]) -> Self:
        optional = [one.kind in ("retimed", "exercise") for one in train]
        sequence = self.for_examples(classifier, train).fit(x, labels, optional=optional)
        self.classifier_ = Ensemble(sequence, self._wave_networks(train), self.temperature)
        return self

    def _wave_networks(self, train: list[Example]) -> list[Weights]:
        """They make their own copies while they train."""
        if not self.wave_members:
            return []
        recorded = [
            replace(one, leads=one.leads[:, : self.train_leads])
            for one in train
            if one.kind in ("real", "noisy")
        ]
        is_on = {"short": self.short_cuts, "exercise": self.exercise, "rare": True}
        shares = {name: share * is_on.get(name, self.retiming) for name, share in SHARES.items()}
        rng = np.random.default_rng(self.random_state)
        draw = partial(draw_pieces, recorded, shares, rng)
        tolerance = self.tolerance / 2  # Chosen on the folds.
        return train_wave_networks(draw, self.wave_members, self.wave_steps, tolerance, rng)

    def all_scores(self, beats: BeatIndex) -> np.ndarray:
        scores = np.empty((len(beats), len(CLASSES)))
        for source, rows in track(beats.by_source(), "Labelling"):
            passages = self._examples(source, beats[rows].unlabelled(), augment=False)
            leads = [one.leads[:, : self.test_leads] for one in passages]
            scores[rows] = self.classifier_.predict_proba(leads)[beats.places[rows]]
        scores = scores[:, [CLASSES.index(label) for label in self.classes_]]
        return np.asarray(scores / scores.sum(axis=1, keepdims=True))

    @classmethod
    def scoreboard_rows(cls) -> dict[str, str | None]:
        return {"unseen-ds1": "one-lead"}

    @classmethod
    def tuning(cls, size: str) -> Tuning:
        # Copies would be more beats than the other systems get.
        no_copies = dict.fromkeys(("retiming", "exercise", "added_noise", "short_cuts"), False)
        fixed = {"train_leads": 1, "temperature": 1, "wave_members": 0, **no_copies}
        return Tuning("tolerance", (0, 0.15, 0.3), fixed)


def without(ideas: Collection[str]) -> dict[str, Any]:
    """Give the knobs that switch off some ideas of the system "unseen-patients".

    Parameters
    ----------
    ideas
        Keys of `IDEAS`.

    Returns
    -------
    dict
        Knobs for `get_system`.

    Examples
    --------
    >>> from ecgkit.systems.unseen_patients import without
    >>> without(["shape", "second-lead"])
    {'shape': False, 'train_leads': 1}
    """
    special: dict[str, dict[str, Any]] = {
        "second-lead": {"train_leads": 1},
        "noise": {"added_noise": False},
        "tolerance": {"tolerance": 0},
    }
    knobs: dict[str, Any] = {}
    for idea in ideas:
        require_choice("idea", idea, IDEAS)
        knobs |= special.get(idea, {idea: False})
    return knobs


def record_examples(records: Sequence[str], augment: bool = False) -> list[Example]:
    prepare("mitdb", "svdb", records=records)
    return [
        example
        for name in track(records, "Describing beats")
        for example in UnseenPatients().examples(
            index_beats(name, database=database_of(name)), augment
        )
    ]


def training_examples() -> list[Example]:
    """Load the passages that the shipped classifier trains on: DS1 and the even svdb records.

    Returns
    -------
    list of Example
        Each passage as it was recorded, in short cuts, with noise added, and in made-up rhythms.
        An example has the `record`, its `kind`, and `labels`. Its `leads` holds for each beat and
        lead 83 features, the 100 samples of the wave, and the RR interval.

    Examples
    --------
    >>> from ecgkit.systems.unseen_patients import training_examples
    >>> first = training_examples()[0]
    >>> first.record, first.kind, first.leads.shape[1:]
    ('101', 'real', (2, 184))
    """
    return record_examples((*DS1, *record_names("svdb")), augment=True)


def ds2_examples() -> list[Example]:
    """Load the passages of DS2, as they were recorded.

    Returns
    -------
    list of Example
        As for `training_examples`, but with no copies.

    Examples
    --------
    >>> from ecgkit.systems.unseen_patients import ds2_examples
    >>> len({example.record for example in ds2_examples()})
    22
    """
    return record_examples(DS2)


def fold_of(record: str) -> int:
    """The fold of a training record."""
    return turns((*DS1, *record_names("svdb")), FOLDS)[record]


def split_fold(examples: Sequence[Example], fold: int) -> tuple[list[Example], list[Example]]:
    """Split the training examples by record, for one of four folds of cross-validation.

    Parameters
    ----------
    examples
        Passages from `training_examples`.
    fold
        The fold to hold out, from 0 to 3.

    Returns
    -------
    train, held_out : list of Example
        The examples of the other folds' records, and those of this fold's.

    Examples
    --------
    >>> from ecgkit.systems.unseen_patients import split_fold, training_examples
    >>> train, held_out = split_fold(training_examples(), fold=0)
    >>> {one.record for one in train} & {one.record for one in held_out}
    set()
    """
    require_choice("fold", fold, range(FOLDS))
    held = [fold_of(example.record) == fold for example in examples]
    pairs = list(zip(examples, held, strict=True))
    return [one for one, out in pairs if not out], [one for one, out in pairs if out]


def score(
    model: Ensemble | SequenceClassifier, examples: Sequence[Example]
) -> dict[str, Confusion]:
    """Score a trained network on passages.

    Parameters
    ----------
    model
        The network: a fitted system's `classifier_`, or what `ecgkit.analysis.load_model` returns.
    examples
        The passages, with their true labels.

    Returns
    -------
    dict
        For each record, a confusion matrix of all five classes.

    Examples
    --------
    >>> from ecgkit.analysis import load_model
    >>> from ecgkit.systems.unseen_patients import ds2_examples, score
    >>> list(score(load_model(), ds2_examples()[:1]))
    ['100']
    """
    predicted = model.predict([example.leads for example in examples])
    records = np.concatenate([[example.record] * len(example.labels) for example in examples])
    return by_record(joined(examples, "labels"), predicted, records, CLASSES)


def on_nsv(result: Confusion) -> Confusion:
    """Keep only the beats that truly are N, S or V, as the papers score.

    Parameters
    ----------
    result
        A confusion matrix of the five classes.

    Returns
    -------
    Confusion
        The matrix with the rows of F and Q emptied. To call a beat F or Q still counts as a miss.

    Examples
    --------
    >>> from ecgkit.evaluation import confusion
    >>> from ecgkit.systems.unseen_patients import on_nsv
    >>> on_nsv(confusion(["N", "V", "F"], ["N", "F", "N"])).accuracy
    50.0
    """
    # A row of false beats, where there is one, stays.
    is_kept = ~np.isin(result.classes, ["F", "Q"])
    return Confusion(result.counts * is_kept[:, None], result.classes)


def f1_table(results: Mapping[str, Mapping[str, Confusion]]) -> pd.DataFrame:
    """Tabulate Se, +P and F1 of the classes S and V, on the beats that truly are N, S or V.

    Parameters
    ----------
    results
        By name, a confusion matrix for each record, as `score` returns them.

    Returns
    -------
    pandas.DataFrame
        A row for each name, in percent.

    Examples
    --------
    >>> from ecgkit.evaluation import by_record
    >>> from ecgkit.systems.unseen_patients import f1_table
    >>> results = by_record(["N", "S", "V"], ["N", "S", "N"], records=["a", "a", "b"])
    >>> float(f1_table({"ours": results}).loc["ours", "S F1"])
    100.0
    """
    rows = {}
    for name, matrices in results.items():
        table = on_nsv(pooled(matrices)).table()
        rows[name] = {f"{c} {s}": table.loc[c, s] for c in "SV" for s in ("Se", "+P", "F1")}
    return labelled(pd.DataFrame.from_dict(rows, orient="index").round(1))

"""Which beats train and which are scored. No waveform is kept here."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ecgkit.beats import CLASSES, DS1, DS2, Beats, load_beats, split, subsample
from ecgkit.beats.dataset import join_beats
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.data import record_names
from ecgkit.errors import EcgkitError
from ecgkit.progress import track
from ecgkit.workbench.settings import Settings

VALIDATION_FOLDS = 3


class Fold(NamedTuple):
    train: np.ndarray
    test: np.ndarray


class Plan(NamedTuple):
    """The beats that a run uses, in record order, and folds of row numbers among them.

    `places` counts each beat within its own record.
    """

    labels: np.ndarray
    records: np.ndarray
    places: np.ndarray
    folds: list[Fold]

    @property
    def scored(self) -> np.ndarray:
        """The rows that are scored, fold after fold."""
        return np.concatenate([fold.test for fold in self.folds])


def classes_of(protocol: str) -> tuple[str, ...]:
    return tuple(CLASSES) if protocol == "intra" else INTER_CLASSES


def make_plan(settings: Settings) -> Plan:
    """Split the beats by the protocol, and thin each training side."""
    protocol, seed = settings.protocol, settings.seed
    pool = {"validation": DS1, "inter": DS1 + DS2, "intra": record_names("mitdb")}[protocol]
    names = sorted(set(pool) & set(settings.records or pool))
    if len(names) < (VALIDATION_FOLDS if protocol == "validation" else 1):
        raise EcgkitError(f"The protocol {protocol} has too few of these records. Add some of DS1.")
    beats, places = _numbered_beats(names)
    pairs = (
        _by_patient(beats, names) if protocol == "validation" else [split(beats, protocol, seed)]
    )
    folds = []
    for train, test in pairs:
        if len(train.counts()) < 2:
            raise EcgkitError("The training records hold only one class. Add records.")
        folds.append(Fold(subsample(train, settings.per_class, seed).x[:, 0], test.x[:, 0]))
    used = np.unique(np.concatenate([rows for fold in folds for rows in fold]))
    folds = [Fold(*(np.searchsorted(used, rows) for rows in fold)) for fold in folds]
    return Plan(beats.labels[used], beats.records[used], places[used], folds)


def _numbered_beats(names: list[str]) -> tuple[Beats, np.ndarray]:
    """The beats with a row number in place of each waveform, and their places in their records."""
    parts = []
    for name in track(names, "Reading labels"):
        # Every window and filter keeps the same beats, and these are in the warmed cache.
        record = load_beats(name, filter="baseline")
        parts.append(replace(record, x=np.arange(len(record))))
    beats = join_beats(parts)
    return replace(beats, x=np.arange(len(beats))[:, None]), beats.x


def _by_patient(beats: Beats, names: list[str]) -> list[tuple[Beats, Beats]]:
    """Every third record is held out in turn. The seed has no say, so all runs share the folds."""
    beats = beats[np.isin(beats.labels, INTER_CLASSES)]
    held = [np.isin(beats.records, names[k::VALIDATION_FOLDS]) for k in range(VALIDATION_FOLDS)]
    return [(beats[~rows], beats[rows]) for rows in held]

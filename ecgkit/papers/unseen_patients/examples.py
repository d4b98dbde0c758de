"""Labelled passages for the classifier for unseen patients, as features."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from ecgkit.beats import DS1, DS2, reference_beats
from ecgkit.beats.passages import Passage, cut_passage, passage_spans
from ecgkit.beats.retiming import retime
from ecgkit.data import Record, load_record, prepare, record_names
from ecgkit.data.cache import Arrays, cached_arrays
from ecgkit.data.catalog import database_of
from ecgkit.features.context import FEATURES_VERSION, context_features
from ecgkit.progress import track
from ecgkit.threads import one_thread

EXAMPLES_VERSION = 2
FOLDS = 4
SHORT_BEATS = 40  # About 30 seconds.
SHORT_PER_PASSAGE = 2
FIBRILLATION_NOTES = ("(AFIB", "(AFL")


@dataclass(frozen=True, eq=False, repr=False)
class Example:
    """One passage: a row of features, a label and a position for each beat.

    Attributes
    ----------
    kind : "real", "short" (a 30-second cut, judged alone) or "retimed" (a made-up rhythm).
    main_lead : whether it comes from the lead that is scored.
    fibrillating : whether the record's rhythm notes say so, for each beat.
    """

    record: str
    kind: str
    main_lead: bool
    features: np.ndarray
    labels: np.ndarray
    samples: np.ndarray
    fibrillating: np.ndarray

    @property
    def is_scored(self) -> bool:
        """Whether this is the recording as it is, rather than extra training material."""
        return self.kind == "real" and self.main_lead


def fold_of(record: str) -> int:
    """Training records take turns in the folds, in the order of their numbers."""
    return (*DS1, *record_names("svdb")).index(record) % FOLDS


def training_examples() -> list[Example]:
    """DS1 and the even svdb records: both leads, as they are, in short cuts, and re-timed."""
    return _examples((*DS1, *record_names("svdb")), augment=True)


def ds2_examples() -> list[Example]:
    """DS2, as it is."""
    return _examples(DS2, augment=False)


def _examples(records: tuple[str, ...], augment: bool) -> list[Example]:
    prepare("mitdb", "svdb", records=records)
    examples = []
    for name in track(records, "Describing beats"):
        key = {"version": (FEATURES_VERSION, EXAMPLES_VERSION), "record": name, "augment": augment}
        stored = cached_arrays("passages", key, partial(_build, name, augment))
        ends = np.cumsum(stored["lengths"])[:-1]
        columns = [np.split(stored[column], ends) for column in _BY_BEAT]
        rows = zip(stored["kinds"].tolist(), stored["main_leads"].tolist(), *columns, strict=True)
        examples += [Example(name, *row) for row in rows]
    return examples


_BY_BEAT = ("features", "labels", "samples", "fibrillating")


@one_thread()  # On matrices this small, more threads only wait for each other.
def _build(name: str, augment: bool) -> Arrays:
    main = load_record(name, database_of(name))
    rng = np.random.default_rng(int(name)) if augment else None
    examples = list(_of_lead(main, True, rng))
    if augment:
        other = next(lead for lead in main.leads if lead != main.lead)
        examples += _of_lead(load_record(name, database_of(name), other), False, rng)
    return {
        "lengths": np.array([len(example.labels) for example in examples]),
        "kinds": np.array([example.kind for example in examples]),
        "main_leads": np.array([example.main_lead for example in examples]),
        **{column: joined(examples, column) for column in _BY_BEAT},
    }


def _of_lead(record: Record, is_main: bool, rng: np.random.Generator | None) -> Iterator[Example]:
    peaks, labels = reference_beats(record)
    fibrillating = np.isin(record.rhythm_at(peaks), FIBRILLATION_NOTES)

    def example(kind: str, passage: Passage, truth: np.ndarray, rows: slice) -> Example:
        features = context_features(passage).astype(np.float16)
        return Example(record.name, kind, is_main, features, truth, peaks[rows], fibrillating[rows])

    for span in passage_spans(len(peaks)):
        passage = cut_passage(record.signal, record.fs, peaks[span])
        yield example("real", passage, labels[span], span)
        if rng is None:
            continue
        if rng.random() < 2 / 3:
            yield example("retimed", *retime(passage, labels[span], rng), span)
        for first in rng.integers(span.start, span.stop - SHORT_BEATS, SHORT_PER_PASSAGE):
            rows = slice(first, first + SHORT_BEATS)
            short = cut_passage(record.signal, record.fs, peaks[rows])
            yield example("short", short, labels[rows], rows)


def joined(examples: Iterable[Example], column: str) -> np.ndarray:
    """One attribute of these examples, beat after beat."""
    return np.concatenate([getattr(example, column) for example in examples])

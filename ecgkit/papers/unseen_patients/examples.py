"""Labelled passages for the classifier for unseen patients, as features."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from ecgkit.beats import DS1, DS2, reference_beats
from ecgkit.beats.passages import Passage, cut_passage, passage_spans
from ecgkit.beats.retiming import retime_leads
from ecgkit.data import Record, load_record, prepare, record_names
from ecgkit.data.cache import Arrays, cached_arrays
from ecgkit.data.catalog import database_of
from ecgkit.data.records import NOISE_RECORDS
from ecgkit.features.context import FEATURES_VERSION, context_features
from ecgkit.papers.detectors import training_signals
from ecgkit.progress import track
from ecgkit.threads import one_thread

EXAMPLES_VERSION = 5
FOLDS = 4
SHORT_BEATS = (12, 40, 40)  # About 10 and 30 seconds.
NOISY_BEATS, FIBRILLATING_BEATS, RETIMED_BEATS, RETIMED_PER_PASSAGE = 384, 144, 288, 3
FIBRILLATION_NOTES = ("(AFIB", "(AFL")


@dataclass(frozen=True, eq=False, repr=False)
class Example:
    """One passage: features, a label and a position for each beat.

    Attributes
    ----------
    kind : "real", "short" (a cut that is judged alone), "noisy" (with noise added), or a made-up
        rhythm: "retimed" or "fibrillating".
    leads : the features, as (beats, leads, features).
    fibrillating : whether the record's rhythm notes say so, for each beat.
    main_lead : whether the first lead is the record's main one.
    """

    record: str
    kind: str
    leads: np.ndarray
    labels: np.ndarray
    samples: np.ndarray
    fibrillating: np.ndarray
    main_lead: bool = True

    @property
    def features(self) -> np.ndarray:
        """The first lead's features, a row for each beat."""
        return self.leads[:, 0]

    @property
    def is_scored(self) -> bool:
        """Whether this is the recording as it is, rather than extra training material."""
        return self.kind == "real" and self.main_lead


def fold_of(record: str) -> int:
    """Training records take turns in the folds, in the order of their numbers."""
    return (*DS1, *record_names("svdb")).index(record) % FOLDS


def training_examples() -> list[Example]:
    """DS1 and the even svdb records: as they are, in short cuts, with noise, and re-timed."""
    prepare("nstdb", records=NOISE_RECORDS)
    return _examples((*DS1, *record_names("svdb")), augment=True)


def ds2_examples() -> list[Example]:
    """DS2, as it is."""
    return _examples(DS2, augment=False)


def real_examples(record: str) -> list[Example]:
    """One record, as it is."""
    return [one for one in _examples((record,), augment=record not in DS2) if one.is_scored]


def _examples(records: tuple[str, ...], augment: bool) -> list[Example]:
    prepare("mitdb", "svdb", records=records)
    examples = []
    for name in track(records, "Describing beats"):
        key = {"version": (FEATURES_VERSION, EXAMPLES_VERSION), "record": name, "augment": augment}
        stored = cached_arrays("passages", key, partial(_build, name, augment))
        ends = np.cumsum(stored["lengths"])[:-1]
        columns = [np.split(stored[column], ends) for column in _BY_BEAT]
        rows = zip(stored["kinds"].tolist(), *columns, strict=True)
        examples += [Example(name, *row) for row in rows]
    return examples


_BY_BEAT = ("leads", "labels", "samples", "fibrillating")


@one_thread()  # On matrices this small, more threads only wait for each other.
def _build(name: str, augment: bool) -> Arrays:
    main = load_record(name, database_of(name))
    other = next(lead for lead in main.leads if lead != main.lead)
    signals = [main.signal, load_record(name, database_of(name), other).signal]
    examples = list(_of_record(main, signals, np.random.default_rng(int(name)), augment))
    return {
        "lengths": np.array([len(example.labels) for example in examples]),
        "kinds": np.array([example.kind for example in examples]),
        **{column: joined(examples, column) for column in _BY_BEAT},
    }


def _of_record(
    record: Record, signals: list[np.ndarray], rng: np.random.Generator, augment: bool
) -> Iterator[Example]:
    peaks, labels = reference_beats(record)
    fibrillating = np.isin(record.rhythm_at(peaks), FIBRILLATION_NOTES)
    noisy = [_with_noise(signal, record.fs, peaks, rng) for signal in signals if augment]

    def cut(leads: list[np.ndarray], rows: slice) -> list[Passage]:
        return [cut_passage(signal, record.fs, peaks[rows]) for signal in leads]

    def example(kind: str, leads: list[Passage], truth: np.ndarray, rows: slice) -> Example:
        features = np.stack([context_features(lead) for lead in leads], axis=1, dtype=np.float16)
        return Example(record.name, kind, features, truth, peaks[rows], fibrillating[rows])

    for span in passage_spans(len(peaks)):
        clean = cut(signals, span)
        yield example("real", clean, labels[span], span)
        if not augment:
            continue
        for _ in range(RETIMED_PER_PASSAGE):  # Each draws its own rate, earliness and rhythms.
            rows = _some_of(span, RETIMED_BEATS, rng)
            leads = [lead[rows.start - span.start : rows.stop - span.start] for lead in clean]
            yield example("retimed", *retime_leads(leads, labels[rows], rng), rows)
        rows = _some_of(span, NOISY_BEATS, rng)
        yield example("noisy", cut(noisy, rows), labels[rows], rows)
        rows = _some_of(span, FIBRILLATING_BEATS, rng)
        leads = cut(noisy if rng.random() < 0.4 else signals, rows)
        yield example("fibrillating", *retime_leads(leads, labels[rows], rng, True), rows)
        for count in rng.choice(SHORT_BEATS, 2):
            rows = _some_of(span, count, rng)
            yield example("short", cut(signals, rows), labels[rows], rows)


def retimed_copies(
    signal: np.ndarray, fs: float, peaks: np.ndarray, labels: np.ndarray, copies: int
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Features and labels of made-up rhythms in one lead: `copies` a passage, and fibrillation."""
    rng = np.random.default_rng(peaks[:8])
    for span in passage_spans(len(peaks)):
        passage = cut_passage(signal, fs, peaks[span])
        for count in [RETIMED_BEATS] * copies + [FIBRILLATING_BEATS]:
            rows = _some_of(slice(0, len(passage)), count, rng)
            is_fibrillating = count == FIBRILLATING_BEATS
            (made,), truth = retime_leads([passage[rows]], labels[span][rows], rng, is_fibrillating)
            yield context_features(made), truth


def _some_of(span: slice, count: int, rng: np.random.Generator) -> slice:
    first = int(rng.integers(span.start, max(span.stop - count, span.start) + 1))
    return slice(first, min(first + count, span.stop))


def _with_noise(
    signal: np.ndarray, fs: float, peaks: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """nstdb's three noises, swelling and fading, at about a twelfth of the QRS height."""
    noise, time = training_signals.load_noise(), np.arange(len(signal)) / fs
    complexes = signal.take(
        peaks[:, None] + np.arange(-fs * 0.06, fs * 0.06, dtype=int), mode="clip"
    )
    mixed = rng.dirichlet([1, 1.5, 1.5]) @ noise[np.arange(0, 6, 2) + rng.integers(2, size=3)]
    places = (time * training_signals.RATE + rng.integers(len(mixed))) % len(mixed)
    turns = np.arange(0, time[-1] + 20, 15)
    loudness = np.interp(time, turns, rng.lognormal(np.log(0.08), 0.9, len(turns)).clip(0, 0.45))
    height = np.median(np.ptp(complexes, axis=1))
    return np.asarray(signal + height * loudness * np.interp(places, np.arange(len(mixed)), mixed))


def joined(examples: Iterable[Example], column: str) -> np.ndarray:
    """One attribute of these examples, beat after beat."""
    return np.concatenate([getattr(example, column) for example in examples])

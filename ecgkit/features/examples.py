"""Passages as the classifier for unseen patients reads them: as recorded, and augmented."""

import hashlib
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d

from ecgkit._runtime.threads import one_thread
from ecgkit.beats.filters import apply_filter
from ecgkit.beats.noise import TRAINING_RATE, training_noise
from ecgkit.beats.passages import WAVE_TIME, Passage, cut_passage, passage_spans
from ecgkit.beats.retiming import Retimed, retime_leads, with_exercise
from ecgkit.beats.scaling import scale
from ecgkit.beats.sources import BeatSource, DatabaseRecord
from ecgkit.beats.windows import qrs_height
from ecgkit.data.cache import Arrays
from ecgkit.data.records import load_record
from ecgkit.features.context import context_features, described

SHORT_BEATS = (12, 40, 40)  # About 10 and 30 seconds.
NOISY_BEATS, FIBRILLATING_BEATS, RETIMED_BEATS, RETIMED_PER_PASSAGE = 384, 144, 288, 3
# The ms before and after a beat's centre that a passage's waves hold.
WHOLE_WAVE = float(np.ceil(-1000 * WAVE_TIME[0])), float(np.ceil(1000 * WAVE_TIME[-1]))


class Shaping(NamedTuple):
    """A filter before `cut_passage`; the ms of each wave that are not blanked; and its scaling."""

    filter: str = "none"
    window_ms: tuple[float, float] = WHOLE_WAVE
    scaling: str = "none"

    def cut(self, signal: np.ndarray, fs: float, peaks: np.ndarray) -> Passage:
        passage, (before, after) = cut_passage(signal, fs, peaks), self.window_ms
        is_kept = (-before <= 1000 * WAVE_TIME) & (after >= 1000 * WAVE_TIME)
        return replace(passage, waves=scale(passage.waves * is_kept, self.scaling))


@dataclass(frozen=True, eq=False, repr=False)
class Example:
    """One passage: features, a label and a position for each beat.

    Attributes
    ----------
    kind : "real", "short" (a cut that is judged alone), "noisy" (with noise added), or a made-up
        rhythm: "retimed", "fibrillating" or "exercise".
    leads : each beat's features, wave and RR interval, as (beats, leads, columns).
    fibrillating : 1 in atrial fibrillation, 0 outside it, and NaN where that is not known.
    """

    record: str
    kind: str
    leads: np.ndarray
    labels: np.ndarray
    samples: np.ndarray
    fibrillating: np.ndarray

    @property
    def features(self) -> np.ndarray:
        """The first lead's features, a row for each beat."""
        return self.leads[:, 0]

    @property
    def is_scored(self) -> bool:
        """Whether this is the recording as it is, rather than extra training material."""
        return self.kind == "real"


def examples_of(
    source: BeatSource,
    places: np.ndarray,
    labels: np.ndarray,
    shaping: Shaping = Shaping(),  # noqa: B008  A tuple cannot change.
    augment: bool = False,
) -> list[Example]:
    """A recording's passages, each perhaps followed by its augmented copies.

    Only the beats at `places` get their `labels`. The others serve as neighbours.
    """
    real = source.cached("passages", partial(_real, source, shaping), shaping)
    known = np.full(len(real["samples"]), "", labels.dtype)
    known[places], found = labels, []
    rhythm = _rhythm_labels(source, real["samples"], known)
    for span in passage_spans(len(known)):
        own = (column[span] for column in (real["leads"], known, real["samples"], rhythm))
        found.append([Example(source.name, "real", *own)])
    if augment:
        digest = hashlib.sha256(known.astype("U1").tobytes()).hexdigest()
        build = partial(_augmented, source, known, rhythm, shaping)
        made = source.cached("augmented-passages", build, shaping, digest)
        ends = np.cumsum(made["lengths"])[:-1]
        columns = [np.split(made[column], ends) for column in _BY_BEAT]
        for number, *row in zip(made["passages"], made["kinds"].tolist(), *columns, strict=True):
            found[number].append(Example(source.name, *row))
    return [example for passage in found for example in passage]


_BY_BEAT = ("leads", "labels", "samples", "fibrillating")


def _rhythm_labels(source: BeatSource, samples: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """From the database's rhythm notes, for the beats that have a label. svdb has no notes."""
    notes = np.full(len(samples), "")
    if isinstance(source, DatabaseRecord) and source.database == "mitdb" and (labels != "").any():
        notes = load_record(source.name).rhythm_at(samples)
    rhythm = np.where(np.isin(notes, ["", "(AFL"]), np.nan, notes == "(AFIB")
    # Annotators mark no S beat in fibrillation.
    rhythm[np.isnan(rhythm) & maximum_filter1d(labels == "S", 9)] = 0
    return np.where(labels == "", np.nan, rhythm).astype(np.float16)


def _read(source: BeatSource, shaping: Shaping) -> tuple[list[np.ndarray], float, np.ndarray]:
    leads = source.leads()
    return [apply_filter(one.signal, one.fs, shaping.filter) for one in leads], *leads[0][1:]


def _described(leads: list[Passage]) -> np.ndarray:
    return np.stack([described(lead) for lead in leads], axis=1, dtype=np.float16)


@one_thread()  # On matrices this small, more threads only wait for each other.
def _real(source: BeatSource, shaping: Shaping) -> Arrays:
    signals, fs, peaks = _read(source, shaping)
    tables = [
        _described([shaping.cut(signal, fs, peaks[span]) for signal in signals])
        for span in passage_spans(len(peaks))
    ]
    return {"leads": np.concatenate(tables), "samples": peaks}


@one_thread()
def _augmented(
    source: BeatSource, labels: np.ndarray, rhythm: np.ndarray, shaping: Shaping
) -> Arrays:
    passages, examples = zip(*_copies(source, labels, rhythm, shaping), strict=True)
    return {
        "passages": np.array(passages),
        "lengths": np.array([len(example.labels) for example in examples]),
        "kinds": np.array([example.kind for example in examples]),
        **{column: joined(examples, column) for column in _BY_BEAT},
    }


def _copies(
    source: BeatSource, labels: np.ndarray, rhythm: np.ndarray, shaping: Shaping
) -> Iterator[tuple[int, Example]]:
    """Each copy with the number of its passage. They depend on the record's name, not on a seed."""
    name, (signals, fs, peaks) = source.name, _read(source, shaping)
    rng = np.random.default_rng(int(name) if name.isdecimal() else zlib.crc32(name.encode()))
    noisy = [_with_noise(signal, fs, peaks, rng) for signal in signals]

    def cut(leads: list[np.ndarray], rows: slice) -> list[Passage]:
        return [shaping.cut(signal, fs, peaks[rows]) for signal in leads]

    def example(kind: str, made: Retimed, rows: slice) -> Example:
        leads, truth, fibrillating = made
        return Example(name, kind, _described(leads), truth, peaks[rows], fibrillating)

    def as_it_is(leads: list[Passage], rows: slice) -> Retimed:
        return Retimed(leads, labels[rows], rhythm[rows])

    for number, span in enumerate(passage_spans(len(peaks))):
        clean = cut(signals, span)
        for _ in range(RETIMED_PER_PASSAGE):  # Each draws its own rate, earliness and rhythms.
            rows = _some_of(span, RETIMED_BEATS, rng)
            leads = [lead[rows.start - span.start : rows.stop - span.start] for lead in clean]
            yield number, example("retimed", retime_leads(leads, labels[rows], rng), rows)
        rows = _some_of(span, NOISY_BEATS, rng)
        yield number, example("noisy", as_it_is(cut(noisy, rows), rows), rows)
        rows = _some_of(span, FIBRILLATING_BEATS, rng)
        leads = cut(noisy if rng.random() < 0.4 else signals, rows)
        yield number, example("fibrillating", retime_leads(leads, labels[rows], rng, True), rows)
        for count in rng.choice(SHORT_BEATS, 2):
            rows = _some_of(span, count, rng)
            yield number, example("short", as_it_is(cut(signals, rows), rows), rows)
        rows = _some_of(span, RETIMED_BEATS, rng)
        made = as_it_is(cut(noisy if rng.random() < 0.3 else signals, rows), rows)
        yield number, example("exercise", made._replace(leads=with_exercise(made.leads, rng)), rows)


def retimed_passages(
    source: BeatSource, labels: np.ndarray, copies: int
) -> list[tuple[np.ndarray, np.ndarray]]:
    """`retimed_copies` of a source, kept in its cache. `labels` are the source's own."""

    def build() -> Arrays:
        x, truth = zip(*retimed_copies(*source.lead(), labels, copies), strict=True)
        ends = np.cumsum([len(rows) for rows in truth])[:-1]
        return {"x": np.vstack(x, dtype=np.float16), "labels": np.hstack(truth), "ends": ends}

    x, truth, ends = source.cached("retimed", build, copies).values()
    return list(zip(np.split(x, ends), np.split(truth, ends), strict=True))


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
            (made,), truth, _ = retime_leads(
                [passage[rows]], labels[span][rows], rng, is_fibrillating
            )
            yield context_features(made), truth


def _some_of(span: slice, count: int, rng: np.random.Generator) -> slice:
    first = int(rng.integers(span.start, max(span.stop - count, span.start) + 1))
    return slice(first, min(first + count, span.stop))


def _with_noise(
    signal: np.ndarray, fs: float, peaks: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """nstdb's three noises, swelling and fading, at about a twelfth of the QRS height."""
    noise, time = training_noise(), np.arange(len(signal)) / fs
    mixed = rng.dirichlet([1, 1.5, 1.5]) @ noise[np.arange(0, 6, 2) + rng.integers(2, size=3)]
    places = (time * TRAINING_RATE + rng.integers(len(mixed))) % len(mixed)
    turns = np.arange(0, time[-1] + 20, 15)
    loudness = np.interp(time, turns, rng.lognormal(np.log(0.08), 0.9, len(turns)).clip(0, 0.45))
    height = qrs_height(signal, fs, peaks)
    return np.asarray(signal + height * loudness * np.interp(places, np.arange(len(mixed)), mixed))


def joined(examples: Iterable[Example], column: str) -> np.ndarray:
    """One attribute of these examples, beat after beat."""
    return np.concatenate([getattr(example, column) for example in examples])

"""One annotated record, of a database or a folder, read when it is needed and cached on disk."""

import zlib
from collections.abc import Callable
from dataclasses import astuple, dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from ecgkit.beats import Beats, add_noise, bandpass, load_beats, segment
from ecgkit.beats.aami import beat_classes
from ecgkit.beats.noise import FS as NOISE_RATE
from ecgkit.beats.peaks import SHORTEST_SECONDS
from ecgkit.data import load_record, record_names
from ecgkit.data.cache import Arrays, cached_arrays
from ecgkit.data.source import locate, source_name
from ecgkit.errors import EcgkitError
from ecgkit.features.context import FEATURES_VERSION
from ecgkit.papers.unseen_patients.examples import EXAMPLES_VERSION, retimed_copies
from ecgkit.pipelines.inputs import Cut, Inputs, Lead, at_rate, without_gaps
from ecgkit.readers import RateNeeded, Recording, read_recording
from ecgkit.readers.beat_labels import read_beat_labels, sheet_doubts
from ecgkit.readers.peaks import read_marks
from ecgkit.readers.units import MILLIVOLTS
from ecgkit.workbench.folders import Found, list_records
from ecgkit.workbench.settings import DATABASES, Settings

VERSION = 3  # Raise this when reading or resampling changes, so that old entries are rebuilt.
FEWEST_BEATS = 3


@dataclass(frozen=True)
class Annotated:
    """All that decides what is read, so it is also a key in the caches.

    `data` is a database's name and kind, or for a folder's record its `files`.
    """

    name: str
    data: tuple[str, str] | None
    files: Found | None
    lead: str
    fs: float = 0
    noise: float = 0
    shift_ms: float = 0

    @property
    def is_plain_mitdb(self) -> bool:
        """Whether `load_beats` gives the same, from a cache that `ecgkit data` has warmed."""
        is_plain = not (self.lead or self.noise or self.shift_ms)
        return is_plain and self.data is not None and self.data[0] == "mitdb"

    def read(self) -> tuple[Recording, np.ndarray, np.ndarray]:
        """The lead as the file has it, and each beat's sample and class."""
        if self.files:
            path, labels, _ = self.files
        else:
            assert self.data
            path = locate(self.data[0], [self.name]) / f"{self.name}.hea"
            labels = path.with_suffix(".atr")
        if not labels.is_file():
            raise EcgkitError(f"It has no labels. Put {labels.name} beside it.")
        try:
            recording = read_recording(path, lead=self.lead or None)
        except RateNeeded:
            if not self.fs:
                raise EcgkitError("It states no sampling rate. Give that as fs.") from None
            recording = read_recording(path, fs=self.fs, lead=self.lead or None)
        if labels.suffix.lower() == ".csv":
            samples, symbols = read_beat_labels(labels, recording)
        else:
            samples, symbols = read_marks(labels, recording, ".")
        classes = beat_classes(symbols)
        peaks, first = np.unique(samples[classes != ""], return_index=True)
        live = recording.signal[np.isfinite(recording.signal)]
        if len(live) < SHORTEST_SECONDS * recording.fs or np.ptp(live) == 0:
            raise EcgkitError(f"Its lead '{recording.lead}' is flat or missing. Choose another.")
        if len(peaks) < FEWEST_BEATS:
            raise EcgkitError(f"{labels.name} labels {len(peaks)} beat(s). Label every beat.")
        return recording, peaks, classes[classes != ""][first]

    def marks(self) -> Arrays:
        """`samples` and `labels` of the beats, the rate `fs`, and any `doubts` in words.

        A beat in a gap keeps its place among the intervals, but has the label "".
        """
        if self.is_plain_mitdb:
            # Every window and filter keeps the same beats, and these are in the warmed cache.
            beats = load_beats(self.name, filter="baseline")
            return _marks(beats.samples, beats.labels, beats.fs, [])

        def build() -> Arrays:
            recording, peaks, labels = self.read()
            labels = np.where(np.isfinite(recording.signal[peaks]), labels, "")
            doubts = [] if self.data else _doubts(recording, peaks)
            if self.files and self.files.labels.suffix.lower() == ".csv":
                doubts += sheet_doubts(read_beat_labels(self.files.labels, recording))
            return _marks(peaks, labels, recording.fs, doubts)

        return self.cached("marks", build)

    def disturbed(self) -> Lead:
        """The lead with its noise and shifts. They depend on the record's name, not on a seed."""
        recording, peaks, _ = self.read()
        signal, fs = without_gaps(recording.signal), recording.fs
        noise_rng, shift_rng = np.random.default_rng(zlib.crc32(self.name.encode())).spawn(2)
        if self.noise:
            noise = _noise(fs, source_name())
            noise = np.resize(np.roll(noise, noise_rng.integers(len(noise))), len(signal))
            steady = bandpass(signal, fs, 0.5, 0.45 * fs)  # Drift is no part of the ECG's size.
            signal = without_gaps(signal + add_noise(steady, noise, strength=self.noise) - steady)
        if self.shift_ms:
            room = np.diff(peaks, prepend=-peaks[0] - 1, append=2 * len(signal) - peaks[-1] - 1)
            reach = np.minimum(
                self.shift_ms / 1000 * fs, (np.minimum(room[:-1], room[1:]) - 1) // 2
            )
            peaks = peaks + np.rint(shift_rng.uniform(-reach, reach)).astype(int)
        return Lead(signal, fs, peaks)

    def cached(self, kind: str, build: Callable[[], Arrays], *more: Any) -> Arrays:
        if self.noise or self.shift_ms:  # Each point of a curve would leave a copy of the data.
            return build()
        key = {"version": VERSION, "record": repr(astuple(self)), "more": more}
        return cached_arrays(f"workbench-{kind}", key, build)

    def retimed(self, copies: int) -> list[tuple[np.ndarray, np.ndarray]]:
        """Lesson 11's features of made-up rhythms, and their labels, passage by passage."""

        def build() -> Arrays:
            made = retimed_copies(*self.disturbed(), self.marks()["labels"], copies)
            x, labels = zip(*made, strict=True)
            ends = np.cumsum([len(rows) for rows in labels])[:-1]
            return {"x": np.vstack(x, dtype=np.float16), "labels": np.hstack(labels), "ends": ends}

        versions = FEATURES_VERSION, EXAMPLES_VERSION
        x, labels, ends = self.cached("retimed", build, copies, *versions).values()
        return list(zip(np.split(x, ends), np.split(labels, ends), strict=True))


@lru_cache(maxsize=1)
def _noise(fs: float, _data: str) -> np.ndarray:
    """Electrode motion and muscle noise, equally strong once their drift is gone."""
    kinds = (bandpass(load_record(n, "nstdb").signal, NOISE_RATE, 0.5, 100) for n in ("em", "ma"))
    return at_rate(np.sum([one / one.std() for one in kinds], axis=0), NOISE_RATE, fs)[0]


def _marks(samples: np.ndarray, labels: np.ndarray, fs: float, doubts: list[str]) -> Arrays:
    said = np.array(doubts, dtype=str)
    return {"samples": samples, "labels": labels, "fs": np.array(fs), "doubts": said}


def _doubts(recording: Recording, peaks: np.ndarray) -> list[str]:
    """What would make a run on this record misleading, though it can be read."""
    signal, fs, is_there = (
        without_gaps(recording.signal),
        recording.fs,
        np.isfinite(recording.signal),
    )
    kept = peaks[is_there[peaks]] if is_there[peaks].any() else peaks
    beats, between = (
        segment(signal, places, (0.06, 0.06), fs)
        for places in (kept, (peaks[1:] + peaks[:-1]) // 2)
    )
    steep, calm = (np.median(np.abs(np.diff(rows)).max(axis=1)) for rows in (beats, between))
    is_placed, height = steep > 1.3 * calm, np.median(np.ptp(beats, axis=1))
    found = {
        "No unit is stated, so it is taken to be mV": recording.unit not in MILLIVOLTS,
        "The beats' size is not that of mV; convert it, or choose a scaling": is_placed
        and not 0.05 < height < 20,
        "The labels seem to miss the QRS complexes; check their rate": not is_placed,
        "Beats in gaps of the signal were left out": len(kept) < len(peaks),
    }
    return [doubt for doubt, holds in found.items() if holds]


class CachedInputs(Inputs):
    """A record's inputs, with the slow steps kept on disk."""

    def __init__(self, record: Annotated, cut: Cut) -> None:
        super().__init__(record.name, record.disturbed, cut)
        self._record = record

    def filtered(self) -> Arrays:
        return self._record.cached("signals", super().filtered, self.cut.filter)

    def cut_beats(self) -> Beats:
        if not self._record.is_plain_mitdb:
            return super().cut_beats()
        beats = load_beats(self.name, **self.cut._asdict())
        hidden = np.full(len(beats), "")
        return replace(beats, labels=hidden, symbols=hidden)

    def context(self) -> np.ndarray:
        measure = super().context
        return self._record.cached("context", lambda: {"x": measure()}, FEATURES_VERSION)["x"]


def as_scored(record: Annotated, settings: Settings) -> Annotated:
    """The record with the settings' noise and shifts, which no training sees."""
    return replace(record, noise=settings.noise, shift_ms=settings.shift_ms)


def records_of(data: str, lead: str, settings: Settings) -> list[Annotated]:
    """All records of a database or a folder, by name. None is read yet."""
    if data in DATABASES:
        kind = data, source_name()
        return [Annotated(name, kind, None, lead) for name in sorted(record_names(data))]
    found = list_records(data, settings.annotator)
    return [Annotated(name, None, files, lead, settings.fs) for name, files in found.items()]

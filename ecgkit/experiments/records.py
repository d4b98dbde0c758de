"""One annotated record, of a database or a folder, read when it is needed and cached on disk."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from ecgkit.beats import add_noise, bandpass, segment
from ecgkit.beats.aami import beat_classes
from ecgkit.beats.index import annotated_beats
from ecgkit.beats.noise import FS as NOISE_RATE
from ecgkit.beats.peaks import SHORTEST_SECONDS
from ecgkit.beats.sources import BeatSource, DatabaseRecord, Lead, at_rate, without_gaps
from ecgkit.data import load_record, record_names
from ecgkit.data.cache import Arrays, cached_arrays
from ecgkit.data.catalog import rate_of
from ecgkit.data.source import locate, source_name
from ecgkit.errors import EcgkitError
from ecgkit.experiments.folders import Found, list_records
from ecgkit.experiments.protocols import DATABASES, Protocol
from ecgkit.readers import RateNeeded, Recording, read_recording
from ecgkit.readers.beat_labels import read_beat_labels, sheet_doubts
from ecgkit.readers.peaks import read_marks
from ecgkit.readers.units import MILLIVOLTS

FEWEST_BEATS = 3


@dataclass(frozen=True)
class Annotated(BeatSource):
    """All that decides what is read, so it is also a key in the caches.

    `data` is a database's name and kind, or for a folder's record its `files`.
    """

    name: str
    data: tuple[str, str] | None
    files: Found | None
    lead_name: str
    fs: float = 0
    noise: float = 0
    shift_ms: float = 0

    @property
    def plain(self) -> DatabaseRecord | None:
        """The same as a plain record of mitdb, whose cache `ecgkit data` has warmed."""
        is_changed = self.lead_name or self.noise or self.shift_ms
        is_mitdb = self.data is not None and self.data[0] == "mitdb"
        return DatabaseRecord(self.name) if is_mitdb and not is_changed else None

    def read(self) -> tuple[Recording, np.ndarray, np.ndarray]:
        """The lead as the file has it, and each beat's sample and annotation symbol."""
        if self.files:
            path, labels, _ = self.files
        else:
            assert self.data
            path = locate(self.data[0], [self.name]) / f"{self.name}.hea"
            labels = path.with_suffix(".atr")
        if not labels.is_file():
            raise EcgkitError(f"It has no labels. Put {labels.name} beside it.")
        try:
            recording = read_recording(path, lead=self.lead_name or None)
        except RateNeeded:
            if not self.fs:
                raise EcgkitError("It states no sampling rate. Give that as fs.") from None
            recording = read_recording(path, fs=self.fs, lead=self.lead_name or None)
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
        return recording, peaks, np.asarray(symbols)[classes != ""][first]

    def marks(self) -> Arrays:
        """`samples`, `labels` and `symbols` of the beats, the rate `fs`, and any `doubts` in words.

        A beat in a gap keeps its place among the intervals, but has the label "".
        """
        if self.plain:
            return annotated_beats(self.name) | _about(rate_of("mitdb"), [])

        def build() -> Arrays:
            recording, peaks, symbols = self.read()
            labels = np.where(np.isfinite(recording.signal[peaks]), beat_classes(symbols), "")
            doubts = [] if self.data else _doubts(recording, peaks)
            if self.files and self.files.labels.suffix.lower() == ".csv":
                doubts += sheet_doubts(read_beat_labels(self.files.labels, recording))
            beats = {"samples": peaks, "labels": labels, "symbols": symbols}
            return beats | _about(recording.fs, doubts)

        return self.cached("marks", build)

    def lead(self) -> Lead:
        if self.plain:
            return self.plain.lead()
        recording, peaks, _ = self.read()
        return self._disturbed(Lead(without_gaps(recording.signal), recording.fs, peaks))

    def leads(self) -> list[Lead]:
        if self.data is None or self.lead_name:
            return [self.lead()]
        # `read` also counts the rare symbols that the papers' classes leave out, such as B.
        leads, peaks = DatabaseRecord(self.name, self.data[0]).leads(), self.marks()["samples"]
        return [self._disturbed(lead._replace(peaks=peaks)) for lead in leads]

    def _disturbed(self, lead: Lead) -> Lead:
        """With the noise and the shifts. They depend on the record's name, not on a seed."""
        signal, fs, peaks = lead
        noise_rng, shift_rng = np.random.default_rng(zlib.crc32(self.name.encode())).spawn(2)
        if self.noise:
            noise = _noise(fs, source_name())
            noise = np.resize(np.roll(noise, noise_rng.integers(len(noise))), len(signal))
            steady = bandpass(signal, fs, 0.5, 0.45 * fs)  # Drift is no part of the ECG's size.
            signal = without_gaps(signal + add_noise(steady, noise, strength=self.noise) - steady)
        if self.shift_ms:
            room = np.diff(peaks, prepend=-peaks[0] - 1, append=2 * len(signal) - peaks[-1] - 1)
            most = np.minimum(self.shift_ms / 1000 * fs, (np.minimum(room[:-1], room[1:]) - 1) // 2)
            peaks = peaks + np.rint(shift_rng.uniform(-most, most)).astype(int)
        return Lead(signal, fs, peaks)

    def cached(self, kind: str, build: Callable[[], Arrays], *more: Any) -> Arrays:
        if self.noise or self.shift_ms:  # Each point of a curve would leave a copy of the data.
            return build()
        if self.plain:
            return self.plain.cached(kind, build, *more)
        return cached_arrays(f"own-{kind}", {"record": repr(self), "more": more}, build, __name__)


@lru_cache(maxsize=1)
def _noise(fs: float, _data: str) -> np.ndarray:
    """Electrode motion and muscle noise, equally strong once their drift is gone."""
    kinds = (bandpass(load_record(n, "nstdb").signal, NOISE_RATE, 0.5, 100) for n in ("em", "ma"))
    return at_rate(np.sum([one / one.std() for one in kinds], axis=0), NOISE_RATE, fs)[0]


def _about(fs: float, doubts: list[str]) -> Arrays:
    return {"fs": np.array(fs), "doubts": np.array(doubts, dtype=str)}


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


def records_of(data: str, lead: str, protocol: Protocol) -> list[Annotated]:
    """All records of a database or a folder, by name. None is read yet."""
    if data in DATABASES:
        kind = data, source_name()
        return [Annotated(name, kind, None, lead) for name in sorted(record_names(data))]
    found = list_records(data, protocol.annotator)
    return [Annotated(name, None, files, lead, protocol.fs) for name, files in found.items()]

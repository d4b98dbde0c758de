"""Five-second strips of lead MLII in the six rhythms of Kłosowski et al. (2020)."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ecgkit.beats.aami import aami_class
from ecgkit.beats.filters import remove_baseline
from ecgkit.data import Record, load_record, prepare, record_names
from ecgkit.data.cache import Arrays, cached_arrays
from ecgkit.progress import track

STRIPS_VERSION = 1  # Raise this when the labels or the draw change.
SECONDS = 5
EDGE = 0.5  # seconds; a V beat nearer to the edge than this is only partly there
STRIP_CLASSES = ("normal", "slow", "fast", "AF", "PVC", "VT")
BY_NOTE = {"(AFIB": "AF", "(SVTA": "fast", "(VT": "VT"}
SINUS_NOTES = ("(N", "(SBR")
# Beats a minute. Rates within 5 of the clinical limits, 60 and 100, belong to no class.
RATES = {"slow": (0, 55), "normal": (65, 95), "fast": (105, np.inf)}
PER_RECORD = 60  # Of each class, so that no one person is a class.
_COLUMNS = ("x", "labels", "records", "starts")


@dataclass(frozen=True, eq=False, repr=False)
class Strips:
    """Strips in mV without baseline wander, with the record and sample where each starts."""

    x: np.ndarray
    labels: np.ndarray
    records: np.ndarray
    starts: np.ndarray
    fs: float

    def __len__(self) -> int:
        return len(self.labels)

    def __getitem__(self, rows: Any) -> "Strips":
        return replace(self, **{name: getattr(self, name)[rows] for name in _COLUMNS})

    def __repr__(self) -> str:
        counts = ", ".join(f"{name} {np.sum(self.labels == name):,}" for name in STRIP_CLASSES)
        return f"{len(self):,} strips of {SECONDS} s: {counts}"


def load_strips() -> Strips:
    """Up to `PER_RECORD` strips of each class from each record, evenly spread. None overlap."""
    prepare("mitdb")
    stored = cached_arrays("strips", {"version": STRIPS_VERSION}, _cut)
    x, labels, records, starts = (stored[name] for name in _COLUMNS)
    return Strips(x, labels, records, starts, float(stored["fs"]))


def candidates(record: Record) -> dict[str, list[int]]:
    """The starts of each class's strips, cut end to end within each episode of one rhythm."""
    length, edge = round(SECONDS * record.fs), EDGE * record.fs
    changes = np.char.startswith(record.notes, "(")
    bounds = [*record.samples[changes], len(record.signal)]
    classes = aami_class(record.symbols)
    peaks, labels = record.samples[classes != ""], classes[classes != ""]
    found: dict[str, list[int]] = {}
    for note, first, last in zip(record.notes[changes], bounds, bounds[1:], strict=False):
        for start in range(first, last - length + 1, length):
            inside = (peaks >= start) & (peaks < start + length)
            central = (peaks >= start + edge) & (peaks < start + length - edge)
            label = BY_NOTE.get(note, "")
            if note in SINUS_NOTES:
                label = _in_sinus(peaks[inside] / record.fs, labels[inside], labels[central])
            if label:
                found.setdefault(label, []).append(start)
    return found


def _in_sinus(times: np.ndarray, labels: np.ndarray, central: np.ndarray) -> str:
    if set(labels) == {"N", "V"} and "V" in central:
        return "PVC"
    if set(labels) != {"N"} or len(times) < 2:
        return ""
    rate = 60 / np.diff(times).mean()
    return next((name for name, (low, high) in RATES.items() if low <= rate <= high), "")


def _cut() -> Arrays:
    rows = []
    for name in track(record_names(), "Reading rhythms"):
        record = load_record(name)
        if record.lead != "MLII":
            continue
        signal = remove_baseline(record.signal, record.fs).astype(np.float32)
        length = round(SECONDS * record.fs)
        for label, starts in candidates(record).items():
            kept = np.linspace(0, len(starts) - 1, min(len(starts), PER_RECORD)).round()
            for start in np.array(starts)[kept.astype(int)]:
                rows.append((signal[start : start + length].copy(), label, name, start))
    columns = (np.array(column) for column in zip(*rows, strict=True))
    return {**dict(zip(_COLUMNS, columns, strict=True)), "fs": np.array(record.fs)}

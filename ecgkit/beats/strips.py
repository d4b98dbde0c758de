"""Five-second strips of lead MLII in the six rhythms of Kłosowski et al. (2020)."""

from dataclasses import replace
from typing import Any

import numpy as np

from ecgkit._runtime.progress import track
from ecgkit.beats.aami import aami_class
from ecgkit.beats.filters import remove_baseline
from ecgkit.beats.fragments import COLUMNS, Fragments, pieces
from ecgkit.data import Record, load_record, prepare, record_names
from ecgkit.data.cache import Arrays, cached_arrays

SECONDS = 5
STRIP_CLASSES = ("normal", "slow", "fast", "AF", "PVC", "VT")
BY_NOTE = {"(AFIB": "AF", "(SVTA": "fast", "(VT": "VT"}
SINUS_NOTES = ("(N", "(SBR")
# Beats a minute. Rates within 5 of the clinical limits, 60 and 100, belong to no class.
RATES = {"slow": (0, 55), "normal": (65, 95), "fast": (105, np.inf)}
PER_RECORD = 60  # Of each class, so that no one person is a class.


class Strips(Fragments):
    """Shorter fragments, without baseline wander. Index them like an array."""

    def __getitem__(self, rows: Any) -> "Strips":
        return replace(self, **{name: getattr(self, name)[rows] for name in COLUMNS})

    def __repr__(self) -> str:
        counts = ", ".join(f"{name} {np.sum(self.labels == name):,}" for name in STRIP_CLASSES)
        return f"{len(self):,} strips of {SECONDS} s: {counts}"


def load_strips() -> Strips:
    """Load five-second strips of mitdb in the six rhythms of Kłosowski et al. (2020).

    Each record gives up to 60 strips of each class, evenly spread. No two strips overlap.

    Returns
    -------
    Strips
        The strips `x` of lead MLII in mV, without baseline wander, with their `labels`, `records`
        and `starts`. The classes are "normal", "slow", "fast", "AF", "PVC" and "VT".

    Examples
    --------
    >>> from ecgkit.beats import load_strips
    >>> load_strips().x.shape[1]
    1800
    """
    prepare("mitdb")
    return Strips.from_arrays(cached_arrays("strips", {}, _cut))


def candidates(record: Record) -> dict[str, list[int]]:
    """The starts of each class's strips."""
    classes = aami_class(record.symbols)
    found: dict[str, list[int]] = {}
    for start, note, inside, central in pieces(record, SECONDS):
        label = BY_NOTE.get(note, "")
        if note in SINUS_NOTES:
            label = _in_sinus(record.samples[inside] / record.fs, classes[inside], classes[central])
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
    return {**dict(zip(COLUMNS, columns, strict=True)), "fs": np.array(record.fs)}

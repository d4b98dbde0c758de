"""Labelled beats from many records, as one table."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ecgkit.beats.aami import CLASSES, aami_class
from ecgkit.beats.filters import FILTERS, apply_filter
from ecgkit.beats.scaling import SCALINGS, scale
from ecgkit.beats.windows import Window, rr_intervals, segment, window_bounds
from ecgkit.data import load_record, record_names
from ecgkit.data.cache import Arrays, cached_arrays
from ecgkit.data.catalog import rate_of
from ecgkit.data.source import is_simulated, locate
from ecgkit.errors import EcgkitError, require_choice
from ecgkit.progress import track

# Raise this when a filter, the windows or the labels change, so that old entries are rebuilt.
BEATS_VERSION = 1
ROWS_PER_RECORD = 3000  # Ample, on average. More only costs a copy.
_COLUMNS = ("x", "labels", "symbols", "records", "samples", "rr")


@dataclass(frozen=True, eq=False, repr=False)
class Beats:
    """Beats, one to a row. Index it like an array: `beats[beats.labels == "V"]`.

    Attributes
    ----------
    x : the waveforms, sampled at `fs` Hz, with the R peak in column `before`.
    labels, symbols : each beat's AAMI class, and its annotation symbol.
    records, samples : where each beat came from.
    rr : seconds since the last beat, until the next, and the local and the record's mean.
    scaling : how `x` was scaled; with "none" it is in mV.
    """

    x: np.ndarray
    labels: np.ndarray
    symbols: np.ndarray
    records: np.ndarray
    samples: np.ndarray
    rr: np.ndarray
    fs: float
    before: int
    scaling: str
    simulated: bool

    def __len__(self) -> int:
        return len(self.labels)

    def __getitem__(self, rows: Any) -> "Beats":
        rows = [rows] if np.isscalar(rows) else rows
        return replace(self, **{name: getattr(self, name)[rows] for name in _COLUMNS})

    def __array__(self, *_: Any, **__: Any) -> np.ndarray:
        """NumPy and every estimator call this, so each gives the same advice."""
        raise EcgkitError(
            "These are Beats, and an array is needed. Pass `beats.x`, which holds the waveforms."
        )

    @property
    def time(self) -> np.ndarray:
        """Seconds from the R peak, for each column of `x`."""
        return np.asarray((np.arange(self.x.shape[1]) - self.before) / self.fs)

    def counts(self) -> dict[str, int]:
        """The number of beats in each class that occurs, AAMI classes first."""
        found, counts = np.unique(self.labels, return_counts=True)
        by_label = dict(zip(found.tolist(), counts.tolist(), strict=True))
        return {label: by_label[label] for label in (*CLASSES, *by_label) if label in by_label}

    def __repr__(self) -> str:
        counts = ", ".join(f"{label} {count:,}" for label, count in self.counts().items())
        kind = "simulated beats" if self.simulated else "beats"
        return f"{len(self):,} {kind} of {self.x.shape[1]} samples: {counts}"


def join_beats(parts: Sequence[Beats]) -> Beats:
    """These beats, which were all cut the same way, as one table."""
    columns: dict[str, Any] = {
        name: np.concatenate([getattr(part, name) for part in parts]) for name in _COLUMNS
    }
    return replace(parts[0], **columns)


def load_beats(
    records: Iterable[str | int] | str | int | None = None,
    *,
    database: str = "mitdb",
    window: Window = "siouda",
    filter: str = "none",
    scaling: str = "none",
) -> Beats:
    """Every annotated beat of these records (default: all), filtered, cut and scaled.

    `window` is a name in `WINDOWS` or (before, after) in seconds, which mean the same time in
    every database; or a pair of whole numbers, which count the database's own samples.
    """
    if records is None:
        records = record_names(database)
    names = [str(records)] if isinstance(records, str | int) else [str(name) for name in records]
    if not names:
        raise EcgkitError("No records were given. Name at least one, or leave `records` out.")
    require_choice("filter", filter, FILTERS)
    require_choice("scaling", scaling, SCALINGS)
    bounds = window_bounds(window, rate_of(database))
    locate(database, names)
    # Waveforms go straight into one table, which halves the memory needed. Its spare rows are
    # never touched, so they take none.
    parts, filled = [], 0
    x = np.empty((ROWS_PER_RECORD * len(names), sum(bounds)), np.float32)
    for name in track(names, "Reading beats"):
        shaped_by = (database, name, bounds, filter)
        key = {"version": BEATS_VERSION, "settings": shaped_by}
        part = dict(cached_arrays("beats", key, partial(_cut_record, *shaped_by)))
        waves = scale(part.pop("x"), scaling)
        if filled + len(waves) > len(x):
            x = np.concatenate([x, np.empty_like(waves)])
        x[filled : filled + len(waves)] = waves
        filled += len(waves)
        parts.append(part | {"records": np.full(len(waves), name)})
    x.resize((filled, x.shape[1]), refcheck=False)
    return Beats(
        x=x,
        **{column: np.concatenate([part[column] for part in parts]) for column in _COLUMNS[1:]},
        fs=float(parts[0]["fs"]),
        before=bounds[0],
        scaling=scaling,
        simulated=is_simulated(),
    )


def _cut_record(database: str, name: str, window: Window, filter: str) -> Arrays:
    record = load_record(name, database)
    labels = aami_class(record.symbols)
    is_beat = labels != ""
    peaks = record.samples[is_beat]
    signal = apply_filter(record.signal, record.fs, filter).astype(np.float32)
    return {
        "x": segment(signal, peaks, window),
        "labels": labels[is_beat],
        "symbols": record.symbols[is_beat],
        "samples": peaks,
        "rr": rr_intervals(peaks, record.fs).astype(np.float32),
        "fs": np.array(record.fs),
    }

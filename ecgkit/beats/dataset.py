"""Labelled beats from many records, as one table."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ecgkit._runtime.progress import track
from ecgkit.beats.aami import CLASSES, aami_class
from ecgkit.beats.filters import FILTERS, apply_filter
from ecgkit.beats.scaling import SCALINGS, scale
from ecgkit.beats.windows import Window, rr_intervals, segment, window_bounds
from ecgkit.data import load_record, record_names
from ecgkit.data.cache import Arrays, cached_arrays
from ecgkit.data.catalog import rate_of
from ecgkit.data.source import is_simulated, locate
from ecgkit.errors import EcgkitError, require_choice

ROWS_PER_RECORD = 3000  # Ample, on average. More only costs a copy.
_COLUMNS = ("x", "labels", "symbols", "records", "samples", "rr")


@dataclass(frozen=True, eq=False, repr=False)
class Beats:
    """A table of labelled beats, one in each row. `load_beats` returns it.

    Index it like an array to select beats: `beats[beats.labels == "V"]`. To train a model, pass
    `beats.x` and `beats.labels`.

    Attributes
    ----------
    x
        The waveforms, of shape (n_beats, n_samples).
    labels, symbols
        Each beat's AAMI class ("N", "S", "V", "F" or "Q"), and its annotation symbol.
    records, samples
        The name of each beat's record, and the sample number of its R peak in that record.
    rr
        RR intervals in seconds, of shape (n_beats, 4): the interval before the beat, the one after
        it, the local mean and the record's mean. See `rr_intervals`.
    fs
        The sampling rate in Hz.
    before
        The number of samples before the R peak, so the R peak is in column `before` of `x`.
    scaling
        How `x` was scaled. With "none" it is in mV.
    simulated
        Whether the beats come from the simulator, and not from patients.

    Examples
    --------
    >>> from ecgkit.beats import Beats, load_beats
    >>> beats = load_beats("100")
    >>> normal = beats[beats.labels == "N"][:10]
    >>> isinstance(normal, Beats)
    True
    >>> normal.x.shape, normal.counts()
    ((10, 280), {'N': 10})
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
        return class_counts(self.labels)

    def __repr__(self) -> str:
        counts = ", ".join(f"{label} {count:,}" for label, count in self.counts().items())
        kind = "simulated beats" if self.simulated else "beats"
        return f"{len(self):,} {kind} of {self.x.shape[1]} samples: {counts}"


def class_counts(labels: np.ndarray) -> dict[str, int]:
    found, counts = np.unique(labels, return_counts=True)
    by_label = dict(zip(found.tolist(), counts.tolist(), strict=True))
    return {label: by_label[label] for label in (*CLASSES, *by_label) if label in by_label}


def named_records(records: Iterable[str | int] | str | int | None, database: str) -> list[str]:
    if records is None:
        records = record_names(database)
    names = [str(records)] if isinstance(records, str | int) else [str(name) for name in records]
    if not names:
        raise EcgkitError("No records were given. Name at least one, or leave `records` out.")
    return names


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
    """Load every annotated beat of some records, with its label.

    Each record is filtered as a whole. Then a window is cut around each annotated R peak, and
    each beat is scaled. The cut beats are cached on disk, so a second call is quick.

    Parameters
    ----------
    records
        The name of a record, such as "100" or 100, or several names. The default is all the
        records that `ecgkit.data.record_names` lists for the database.
    database : {"mitdb", "nstdb", "svdb", "ludb"}
        The database. Its sampling rate is kept: 360 Hz for mitdb and nstdb, 128 Hz for svdb, and
        500 Hz for ludb.
    window : {"siouda", "nurmaini", "altan", "qrs"} or (before, after)
        How much signal to keep before the R peak, and from the R peak on. A name, or a pair of
        floats in seconds such as `(0.25, 0.5)`, means the same time in every database. A pair of
        integers counts the database's own samples. At 360 Hz, the names mean:

        - "siouda": 100 + 180 samples, the length in Siouda et al. (2021).
        - "nurmaini": 90 + 162 samples, as in Nurmaini et al. (2020).
        - "altan": 250 + 251 samples, as in Altan et al. (2016).
        - "qrs": 30 + 42 samples, which hold little more than the QRS complex.
    filter : {"none", "baseline", "bandpass", "wavelet", "baseline+bandpass"}
        The filter for the whole signal:

        - "none" keeps the signal as it was recorded.
        - "baseline" removes baseline wander with median filters (`remove_baseline`).
        - "bandpass" keeps 0.5 to 40 Hz (`bandpass`).
        - "wavelet" shrinks small wavelet coefficients to reduce noise (`wavelet_denoise`).
        - "baseline+bandpass" applies "baseline" and then "bandpass".
    scaling : {"none", "minmax", "symmetric", "zscore", "peak"}
        How each beat is scaled, by its own values alone:

        - "none" keeps the beat in mV.
        - "minmax" maps it to the range 0 to 1.
        - "symmetric" maps it to the range -1 to 1.
        - "zscore" gives it mean 0 and standard deviation 1.
        - "peak" divides it by its largest absolute value, so 0 stays 0.

    Returns
    -------
    Beats
        The waveforms `x`, of shape (n_beats, before + after), with their `labels`, `records` and
        RR intervals `rr`.

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> beats = load_beats("100", window=(0.25, 0.5), filter="bandpass", scaling="minmax")
    >>> beats.x.shape[1], beats.before
    (270, 90)
    >>> float(beats.x.min()), float(beats.x.max())
    (0.0, 1.0)
    """
    names = named_records(records, database)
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
        key = {"settings": shaped_by}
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

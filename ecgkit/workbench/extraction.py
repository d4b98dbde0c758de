"""Features of a plan's beats. A record or a chunk at a time, so that memory stays small."""

from dataclasses import replace
from typing import Any

import numpy as np

from ecgkit.beats import Beats, load_beats
from ecgkit.errors import EcgkitError
from ecgkit.progress import track
from ecgkit.workbench.protocols import Plan
from ecgkit.workbench.registry import Entry
from ecgkit.workbench.settings import Settings

ROWS_AT_ONCE = 4096


def chunks(rows: np.ndarray) -> list[np.ndarray]:
    return np.array_split(rows, -(-len(rows) // ROWS_AT_ONCE))


def record_beats(name: str, settings: Settings) -> Beats:
    """A whole record, filtered, cut and scaled as the settings say."""
    return load_beats(
        name, window=settings.window, filter=settings.filter, scaling=settings.scaling
    )


def measure(entry: Entry, plan: Plan, settings: Settings) -> np.ndarray:
    """A feature function's row for each beat of the plan."""
    table = None
    for name in track(np.unique(plan.records).tolist(), f"Measuring {entry.name}"):
        beats = record_beats(name, settings)
        hidden = np.full(len(beats), "")
        given = entry.method(replace(beats, labels=hidden, symbols=hidden))
        values = _checked(entry, given, len(beats))
        if table is None:
            table = np.empty((len(plan.labels), values.shape[1]), np.float32)
        if values.shape[1] != table.shape[1]:
            raise EcgkitError(
                f"The features {entry.name!r} gave {table.shape[1]} columns for one record and "
                f"{values.shape[1]} for the next. Give the same columns for every record."
            )
        rows = plan.records == name
        table[rows] = values[plan.places[rows]]
    return np.asarray(table)


def learn(entry: Entry, plan: Plan, waveforms: np.ndarray, seed: int) -> list[np.ndarray]:
    """For each fold, a row for each beat, from a transformer fitted on the fold's training side."""
    tables = []
    for fold in plan.folds:
        transformer = entry.seeded(seed).fit(waveforms[fold.train], plan.labels[fold.train])
        parts = [
            _checked(entry, transformer.transform(waveforms[rows]), len(rows))
            for rows in chunks(np.arange(len(waveforms)))
        ]
        tables.append(np.concatenate(parts))
    return tables


def _checked(entry: Entry, given: Any, beats: int) -> np.ndarray:
    cure = "Give a finite number, or a row of them, for each beat."
    try:
        values = np.asarray(given, dtype=np.float32)
    except (TypeError, ValueError) as error:
        raise EcgkitError(f"The features {entry.name!r} are not numbers. {cure}") from error
    if values.ndim not in (1, 2) or len(values) != beats or not values.size:
        raise EcgkitError(
            f"The features {entry.name!r} have shape {values.shape} for {beats} beats. {cure}"
        )
    if not np.isfinite(values).all():
        raise EcgkitError(f"The features {entry.name!r} hold NaN or infinity. {cure}")
    return values.reshape(beats, -1)

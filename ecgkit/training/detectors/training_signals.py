"""The detector's training records, laid end to end at one rate so that pieces are quick to draw."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ecgkit._runtime.progress import track
from ecgkit.beats import DS1, bandpass, reference_beats
from ecgkit.beats.noise import TRAINING_RATE, at_training_rate
from ecgkit.beats.splits import PACED
from ecgkit.data import is_simulated, load_record, record_names
from ecgkit.data.cache import Arrays, cached_arrays

RATE = TRAINING_RATE
NSTDB_SOURCES = ("118", "119")  # nstdb is these two with noise, so they stay out of training.
LOOP_SECONDS = 46
MARGIN_SECONDS = 15  # A piece extends no further from the beat that it is drawn around.
SHARES = {"mitdb": 0.4, "svdb": 0.35, "ludb": 0.25}
RARE_BEATS = 0.35  # The share of a record's pieces that is drawn around a beat other than N.


def training_records() -> dict[str, tuple[str, ...]]:
    """The records that the shipped detector learned from. LUDB cannot be simulated."""
    records = {
        "mitdb": (*(name for name in DS1 if name not in NSTDB_SOURCES), *PACED),
        "svdb": record_names("svdb"),
    }
    return records if is_simulated() else records | {"ludb": record_names("ludb")}


@dataclass(frozen=True, eq=False)
class TrainingSignal:
    """Two leads, each with QRS complexes about 1 tall.

    `cdf` is the cumulative sum of each beat's probability of being sampled. `donor_cdf` is the same
    for the V beats that stand alone, and so can be moved elsewhere.
    """

    signal: np.ndarray
    beats: np.ndarray
    cdf: np.ndarray
    donor_cdf: np.ndarray


def load_training_signal(records: Mapping[str, Sequence[str]]) -> TrainingSignal:
    """Join these records, given by database."""
    signals, beats, probabilities, donors, length = [], [], [], [], 0
    named = [(database, name) for database, names in records.items() for name in names]
    for database, name in track(named, "Reading records"):
        key = {"record": (database, name)}
        part = cached_arrays("detector-signals", key, partial(_pairs, database, name))
        for pair in part["pairs"]:
            inside = np.minimum(part["beats"], len(pair) - part["beats"]) > MARGIN_SECONDS * RATE
            rare = inside & (part["labels"] != "N")
            gaps = np.diff(part["beats"], prepend=0, append=0) / RATE
            alone = inside & (part["labels"] == "V") & (gaps[:-1] > 0.4) & (gaps[1:] > 0.65)
            donors.append(alone / max(alone.sum(), 10))
            # A few rare beats must not be drawn over and over.
            weights = inside / inside.sum() + RARE_BEATS * rare / max(rare.sum(), 50)
            share = SHARES[database] / len(records[database]) / len(part["pairs"])
            signals.append(pair)
            beats.append(length + part["beats"])
            probabilities.append(share * weights / weights.sum())
            length += len(pair)
    totals = [np.cumsum(np.concatenate(one)) for one in (probabilities, donors)]
    return TrainingSignal(
        np.concatenate(signals), np.concatenate(beats), *(t / t[-1] for t in totals)
    )


def _pairs(database: str, name: str) -> Arrays:
    record = load_record(name, database)
    leads = np.array([load_record(name, database, lead).signal for lead in record.leads])
    leads = bandpass(at_training_rate(leads, record.fs), RATE, 0.3, 55)
    peaks, labels = reference_beats(record)
    peaks = np.round(peaks * RATE / record.fs).astype(int)
    if database == "ludb":
        leads, peaks = _looped(leads, peaks)
        labels = np.full(len(peaks), "N")
    complexes = leads.take(peaks[:, None] + np.arange(-12, 13), axis=1, mode="clip")
    leads /= np.maximum(np.median(np.ptp(complexes, axis=2), axis=1), 0.01)[:, None]
    half = len(leads) // 2  # Of twelve leads, each limb lead goes with a chest lead.
    pairs = np.stack([leads[:half], leads[half:]], axis=2)
    return {"pairs": pairs.astype(np.float32), "beats": peaks, "labels": labels}


def _looped(leads: np.ndarray, peaks: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """LUDB leaves a strip's first and last beats unmarked. Repeat the part between marked ones."""
    early = round(0.08 * RATE)  # Before the QRS complex, where a seam shows least.
    first, last = max(peaks[0] - early, 0), peaks[-1] - early
    turn = leads[:, first:last] - np.linspace(0, leads[:, last] - leads[:, first], last - first).T
    turns = LOOP_SECONDS * RATE // (last - first) + 1
    repeated = peaks[:-1] - first + (last - first) * np.arange(turns)[:, None]
    return np.tile(turn, turns), repeated.ravel()

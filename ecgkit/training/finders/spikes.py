"""Paced and unpaced beats. Six paced people are too few, so other beats get synthetic spikes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter

from ecgkit._runtime.progress import track
from ecgkit.beats import reference_beats
from ecgkit.beats.noise import training_noise
from ecgkit.beats.passages import SHARP_TIME, WORKING_RATE, cut_passage
from ecgkit.data import load_record
from ecgkit.features.finders.pacing import finder_input
from ecgkit.training.detectors import training_signals
from ecgkit.training.detectors.disturbances import some, spread

# LUDB calls every beat N, and its headers name the paced people. Only some beats of 8 are paced,
# and 72 shows spikes that its header does not mention.
LUDB_PACED, LUDB_UNCLEAR = ("34", "74", "90", "104"), ("8", "72")
MOST_OF_A_KIND = 150  # Beats of one class from one lead.


@dataclass(frozen=True, eq=False)
class SharpBeats:
    """Rows at `SHARP_TIME` with their classes, and how often each is drawn within its class."""

    sharp: np.ndarray
    labels: np.ndarray
    weights: np.ndarray
    noise: np.ndarray

    @classmethod
    def of(cls, records: Mapping[str, Sequence[str]]) -> "SharpBeats":
        """From these records, given by database."""
        named = [(database, name) for database, names in records.items() for name in names]
        parts = [part for one in track(named, "Reading records") for part in _beats(*one)]
        sharp, labels, weights = map(np.concatenate, zip(*parts, strict=True))
        return cls(sharp, labels, weights, training_noise())

    def draw(self, rng: Generator, rows: int) -> tuple[np.ndarray, np.ndarray]:
        """Paced beats as recorded, synthetic ones, and unpaced ones, some with a stray spike."""
        kinds = rng.choice(list("NVQ"), rows, p=[0.42, 0.38, 0.2])
        beats = np.empty((rows, len(SHARP_TIME)))
        for kind in "NVQ":
            weights = self.weights * (self.labels == kind)
            chosen = rng.choice(len(weights), np.sum(kinds == kind), p=weights / weights.sum())
            beats[kinds == kind] = self.sharp[chosen]
        beats = _warped(rng, beats / (np.ptp(beats, axis=1, keepdims=True) + 1e-6))
        is_synthetic = rng.random(rows) < np.select([kinds == "N", kinds == "V"], [0.12, 0.45], 0)
        is_stray = (kinds != "Q") & (rng.random(rows) < 0.04)
        before_qrs = _onsets(beats) - rng.uniform(0, 0.025, rows)
        times = np.where(
            is_synthetic, before_qrs, rng.choice([-1, 1], rows) * rng.uniform(0.14, 0.2, rows)
        )
        beats += (is_synthetic | is_stray)[:, None] * _spikes(rng, times)
        beats += spread(rng, 0.002, 0.08, rows) * recorded_noise(rng, self.noise, SHARP_TIME, rows)
        beats += (
            some(rng, 0.5, rows) * spread(rng, 0.001, 0.03, rows) * rng.normal(size=beats.shape)
        )
        x = finder_input(beats * rng.choice([-1, 1], (rows, 1)))
        is_paced = (is_synthetic | (kinds == "Q"))[:, None]
        return x, np.hstack([is_paced.repeat(x.shape[1], axis=1), ~is_paced])


def _beats(database: str, name: str) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    if database == "ludb" and name in LUDB_UNCLEAR:
        return
    record = load_record(name, database)
    peaks, labels = reference_beats(record)
    if database == "ludb" and name in LUDB_PACED:
        labels = np.full(len(peaks), "Q")
    elif name not in training_signals.PACED:  # Elsewhere Q means unreadable.
        peaks, labels = peaks[labels != "Q"], labels[labels != "Q"]
    share = 0.3 if database == "ludb" else 1  # Ten seconds teach less than half an hour.
    for lead in record.leads:
        signal = load_record(name, database, lead).signal
        sharp = np.asarray(cut_passage(signal, record.fs, peaks).sharp)
        for label in set(labels.tolist()) & set("NVQ"):
            rows = np.flatnonzero(labels == label)
            rows = rows[:: len(rows) // MOST_OF_A_KIND + 1]
            weights = share / len(record.leads) / max(len(rows), 8)
            yield sharp[rows], labels[rows], np.full(len(rows), weights)


def _warped(rng: Generator, beats: np.ndarray) -> np.ndarray:
    """Faster or slower, and a little moved."""
    rows, length = beats.shape
    moved = SHARP_TIME * spread(rng, 0.75, 1.25, rows) + rng.normal(0, 0.012, (rows, 1))
    places = ((moved - SHARP_TIME[0]) * WORKING_RATE).clip(0, length - 1.001)
    before, after = (np.take_along_axis(beats, places.astype(int) + k, axis=1) for k in (0, 1))
    return np.asarray(before + places % 1 * (after - before))


def _onsets(beats: np.ndarray) -> np.ndarray:
    """About when each QRS complex begins."""
    slopes = np.abs(beats[:, 3:] - beats[:, :-3]) * (np.abs(SHARP_TIME[3:]) < 0.11)
    is_steep = slopes > 0.3 * slopes.max(axis=1, keepdims=True)
    return np.asarray(SHARP_TIME[is_steep.argmax(axis=1)])


def _spikes(rng: Generator, times: np.ndarray) -> np.ndarray:
    """From a needle to the broad peak that a tape recorder makes of it, with a fading tail."""
    rows = len(times)
    away = (SHARP_TIME - times[:, None]) / spread(rng, 0.002, 0.005, rows)
    peak = np.exp(-(away**2) / 2) * (1 - some(rng, 0.2, rows) * away)
    tail = lfilter([0, 0.4], [1, -0.85], peak) * rng.uniform(-0.6, 0.6, (rows, 1))
    return np.asarray((peak + tail) * spread(rng, 0.15, 2.5, rows) * rng.choice([-1, 1], (rows, 1)))


def recorded_noise(rng: Generator, noise: np.ndarray, time: np.ndarray, rows: int) -> np.ndarray:
    """Pieces of nstdb's noise, at these times around random moments."""
    middles = rng.integers(training_signals.RATE, noise.shape[1] - training_signals.RATE, (rows, 1))
    places = middles + np.round(time * training_signals.RATE).astype(int)
    return np.asarray(noise[rng.integers(len(noise), size=(rows, 1)), places])

"""LUDB's beats with their marked P waves, changed as a Holter recording would change them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ecgkit.beats import bandpass, reference_beats
from ecgkit.beats.noise import training_noise
from ecgkit.beats.passages import WAVE_TIME, cut_passage
from ecgkit.beats.retiming import BEFORE_QRS, fibrillation_waves
from ecgkit.data import load_record
from ecgkit.features.finders.p_waves import PLACES, finder_input
from ecgkit.training.detectors import training_signals
from ecgkit.training.detectors.disturbances import some, spread

NEAR_SECONDS = 0.025
WAVE_RATE = 1 / (WAVE_TIME[1] - WAVE_TIME[0])


@dataclass(frozen=True, eq=False)
class MarkedBeats:
    """Waves of all twelve leads. `marks` is the P wave's time, or NaN where there is none."""

    waves: np.ndarray
    marks: np.ndarray
    noise: np.ndarray

    @classmethod
    def of(cls, names: Sequence[str]) -> "MarkedBeats":
        """The atria are the same in every lead, so lead II's marks serve for all."""
        waves, marks = [], []
        for name in names:
            record = load_record(name, "ludb")
            peaks = reference_beats(record)[0]
            tips = np.r_[-np.inf, record.samples[record.symbols == "p"]]
            # The first beat's P wave is never marked.
            ahead = ((tips[np.searchsorted(tips, peaks) - 1] - peaks) / record.fs)[1:]
            for lead in record.leads:
                signal = load_record(name, "ludb", lead).signal
                waves.append(cut_passage(signal, record.fs, peaks).waves[1:])
                marks.append(np.where(ahead > PLACES[0], ahead, np.nan))
        noise = bandpass(training_noise(), training_signals.RATE, 0.5, 35)
        return cls(np.concatenate(waves), np.concatenate(marks), noise)

    def draw(self, rng: Generator, rows: int) -> tuple[np.ndarray, np.ndarray]:
        """Half of the beats get another person's P wave, moved and scaled, or fibrillation."""
        own, other = rng.integers(len(self.waves), size=(2, rows))
        waves, marks = self._levelled(own), self.marks[own]
        shift = np.round(rng.normal(0, 0.025, rows).clip(-0.08, 0.03) * WAVE_RATE).astype(int)
        columns = (np.arange(len(WAVE_TIME)) - shift[:, None]).clip(0, len(WAVE_TIME) - 1)
        atria = np.take_along_axis(self._levelled(other) * BEFORE_QRS, columns, axis=1)
        atria *= rng.choice([-1, 1, 1], (rows, 1)) * spread(rng, 0.6, 1.6, rows)
        moved = self.marks[other] + shift / WAVE_RATE
        gone = rng.random(rows) < 0.25
        atria[gone], moved[gone] = BEFORE_QRS * fibrillation_waves(gone.sum(), rng), np.nan
        swapped = rng.random(rows) < 0.5
        waves[swapped] = (waves * (1 - BEFORE_QRS) + atria)[swapped]
        marks[swapped] = moved[swapped]

        # LUDB has few premature beats, whose P wave rides on the T wave before.
        away = (WAVE_TIME - rng.uniform(-0.42, -0.15, (rows, 1))) / spread(rng, 0.04, 0.08, rows)
        waves += some(rng, 0.5, rows) * rng.normal(0.1, 0.2, (rows, 1)) * np.exp(-(away**2) / 2)
        waves += spread(rng, 0.003, 0.08, rows) * recorded_noise(rng, self.noise, WAVE_TIME, rows)
        is_near = np.abs(PLACES - marks[:, None]) < NEAR_SECONDS
        flipped = waves * rng.choice([-1, 1], (rows, 1))
        return finder_input(flipped), np.column_stack([is_near, ~is_near.any(axis=1)])

    def _levelled(self, rows: np.ndarray) -> np.ndarray:
        waves = self.waves[rows]
        return np.asarray(waves - np.median(waves[:, BEFORE_QRS > 0], axis=1, keepdims=True))


def recorded_noise(rng: Generator, noise: np.ndarray, time: np.ndarray, rows: int) -> np.ndarray:
    """Pieces of nstdb's noise, at these times around random moments."""
    middles = rng.integers(training_signals.RATE, noise.shape[1] - training_signals.RATE, (rows, 1))
    places = middles + np.round(time * training_signals.RATE).astype(int)
    return np.asarray(noise[rng.integers(len(noise), size=(rows, 1)), places])

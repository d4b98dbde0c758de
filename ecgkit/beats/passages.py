"""Consecutive beats in a form that no longer depends on rate, gain, polarity or detector."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy.signal import resample_poly

from ecgkit.beats.filters import bandpass
from ecgkit.beats.windows import rr_intervals

__all__ = ["QRS", "cut_passage"]

WORKING_RATE = 256
# Seconds from the beat's centre, for each column of a wave.
WAVE_TIME = np.arange(-44, 56) / 128
SHARP_TIME = np.arange(-44, 52) / WORKING_RATE
QRS = (WAVE_TIME >= -0.07) & (WAVE_TIME < 0.08)
PASSAGE_BEATS = 800  # About ten minutes: posture and electrodes change a beat's shape over longer.
MARGIN_SECONDS = 3
RR_LIMITS = (0.2, 4.0)


@dataclass(frozen=True, eq=False)
class Passage:
    """Consecutive beats of one lead.

    Attributes
    ----------
    waves : a row for each beat, at `WAVE_TIME`. The usual QRS complex points up and spans 1.
    rr : the seconds since the beat before.
    sharp : a row for each beat, at `SHARP_TIME` and not smoothed, so a pacemaker's spike shows.
    """

    waves: np.ndarray
    rr: np.ndarray
    sharp: np.ndarray | None = None

    def __len__(self) -> int:
        return len(self.rr)

    def __getitem__(self, rows: slice) -> "Passage":
        sharp = None if self.sharp is None else self.sharp[rows]
        return Passage(self.waves[rows], self.rr[rows], sharp)


def to_working_rate(signal: np.ndarray, fs: float) -> tuple[np.ndarray, float]:
    """The signal around zero at about 256 Hz, and the exact rate."""
    ratio = Fraction(WORKING_RATE / fs).limit_denominator(200)
    centred = np.asarray(signal, dtype=float) - np.median(signal)
    resampled = resample_poly(centred, ratio.numerator, ratio.denominator, padtype="edge")
    return resampled, fs * float(ratio)


def cut_passage(signal: np.ndarray, fs: float, peaks: np.ndarray) -> Passage:
    """The beats at these sorted samples."""
    first = max(int(peaks[0] - MARGIN_SECONDS * fs), 0)
    stretch, rate = to_working_rate(signal[first : int(peaks[-1] + MARGIN_SECONDS * fs)], fs)
    centres = _centres(stretch, rate, (peaks - first) * rate / fs)
    smooth = bandpass(stretch, rate, 0.5, 35)
    waves = np.interp(centres[:, None] + WAVE_TIME * rate, np.arange(len(smooth)), smooth)
    waves -= np.median(waves, axis=1, keepdims=True)
    usual = np.median(waves[:, QRS], axis=0)
    polarity = 1 if usual.max() >= -usual.min() else -1
    gain = np.median(np.ptp(waves[:, QRS], axis=1)) or 1.0
    rr = np.nan_to_num(rr_intervals(centres, rate)[:, 0], nan=1.0)
    places = np.round(centres[:, None] + SHARP_TIME * WORKING_RATE).astype(int)
    waves, sharp = (
        (rows * polarity / gain).astype(np.float32)
        for rows in (waves, stretch.take(places, mode="clip"))
    )
    return Passage(waves, np.clip(rr, *RR_LIMITS), sharp)


def _centres(signal: np.ndarray, rate: float, peaks: np.ndarray) -> np.ndarray:
    """Each QRS complex's centre of energy. Annotators and detectors mark different points of it."""
    energy = bandpass(signal, rate, 5, 25) ** 2
    for _ in range(3):
        near = np.round(peaks)[:, None] + np.arange(-round(0.14 * rate), round(0.14 * rate) + 1)
        closeness = np.exp(-0.5 * ((near - peaks[:, None]) / (0.05 * rate)) ** 2)
        weights = closeness * (energy.take(near.astype(int), mode="clip") + np.finfo(float).tiny)
        peaks = (weights * near).sum(axis=1) / weights.sum(axis=1)
    return peaks


def passage_spans(count: int) -> Iterator[slice]:
    """Divide this many beats into equal spans of at most `PASSAGE_BEATS`."""
    edges = np.linspace(0, count, -(-count // PASSAGE_BEATS) + 1).astype(int)
    return map(slice, edges[:-1], edges[1:])

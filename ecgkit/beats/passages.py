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
    """Consecutive beats of one lead. `cut_passage` returns it.

    Attributes
    ----------
    waves
        A row for each beat, at the times in `WAVE_TIME`: shape (n_beats, 100), at 128 Hz. The
        typical QRS complex points up and has a peak-to-peak height of 1.
    rr
        The RR interval before each beat, in seconds.
    sharp
        A row for each beat, at the times in `SHARP_TIME`: shape (n_beats, 96), at 256 Hz. It is
        not smoothed, so a pacemaker's spike shows. It is None in a synthetic passage.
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
    """Cut consecutive beats into a form that does not depend on rate, gain, polarity or detector.

    The signal is resampled and filtered to 0.5 to 35 Hz. Each beat is centred on the energy of its
    QRS complex, and its median is subtracted. Then all beats are scaled together, so that the
    typical QRS complex points up and has a peak-to-peak height of 1.

    Parameters
    ----------
    signal
        One lead without gaps, of shape (n_samples,), in any unit.
    fs
        The sampling rate in Hz.
    peaks
        An array with the sorted sample numbers of consecutive beats, at least one.

    Returns
    -------
    Passage
        Its `waves` has shape (n_beats, 100), from 0.34 s before each beat to 0.43 s after it, at
        128 Hz. Its `rr` is the RR interval before each beat, clipped to between 0.2 and 4 s. Its
        `sharp` has shape (n_beats, 96): the QRS complexes at 256 Hz, without the filter.

    Examples
    --------
    >>> from ecgkit.beats import cut_passage, reference_beats
    >>> from ecgkit.data import load_record
    >>> record = load_record("100")
    >>> peaks, labels = reference_beats(record)
    >>> passage = cut_passage(record.signal, record.fs, peaks[:50])
    >>> passage.waves.shape, passage.rr.shape
    ((50, 100), (50,))
    """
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

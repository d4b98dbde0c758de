"""The beat detector of `classify`: a small network, for leads of any rate, gain and polarity."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import uniform_filter1d

from ecgkit.beats.detector.evidence import joined, weigh_lead
from ecgkit.beats.detector.network import Weights
from ecgkit.beats.detector.stored import shipped_detector
from ecgkit.errors import EcgkitError
from ecgkit.readers.limits import require_rate

TIP_SECONDS = 0.06  # How far from the network's mark the tallest point may lie.
AROUND_SECONDS = 0.2
SAMPLES_AT_ONCE = 2**21


def find_beats(signal: ArrayLike, fs: float, weights: Weights | None = None) -> np.ndarray:
    """The sample of each beat's largest deflection. Where there is no ECG, there are none.

    Parameters
    ----------
    signal : one lead without gaps, or a column for each of several. The first places the beats.
    weights : another detector's, in place of the shipped one.
    """
    require_rate(fs)
    leads = np.atleast_2d(np.asarray(signal).T)
    if leads.ndim != 2 or leads.dtype.kind not in "iuf" or not np.isfinite(leads).all():
        raise EcgkitError("The signal must be numbers without gaps. `classify` copes with gaps.")
    if not 0 < len(leads) < fs <= leads.shape[1]:
        raise EcgkitError("Pass at least a second of signal, with a column for each lead.")
    evidence = joined(weigh_lead(lead, fs, weights or shipped_detector()) for lead in leads)
    return on_tips(leads[0], fs, evidence.samples(evidence.steps))


def on_tips(signal: np.ndarray, fs: float, peaks: np.ndarray) -> np.ndarray:
    """Move each peak to the point nearby that lies furthest from the line around it."""
    reach, around = round(TIP_SECONDS * fs), round(AROUND_SECONDS * fs)
    offsets, tips = np.arange(-around, around + 1), []
    for some in np.array_split(peaks, len(peaks) * len(offsets) // SAMPLES_AT_ONCE + 1):
        waves = signal.take(some[:, None] + offsets, mode="clip").astype(float)
        line = np.median(waves[:, :: max(around // 12, 1)], axis=1, keepdims=True)
        middle = (waves - line)[:, around - reach : around + reach + 1]
        # The short mean keeps a pacemaker's spike, or one bad sample, from being the tip.
        tips.append(
            some - reach + np.abs(uniform_filter1d(middle, int(fs / 70) | 1)).argmax(axis=1)
        )
    return np.concatenate(tips).clip(0, len(signal) - 1)

"""The beat detector of `classify`: a small network, for leads of any rate, gain and polarity."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import median_filter, uniform_filter1d

from ecgkit.beats.detector.evidence import joined, weigh_lead
from ecgkit.beats.detector.network import Weights
from ecgkit.beats.detector.stored import shipped_detector
from ecgkit.errors import EcgkitError
from ecgkit.readers.limits import require_rate

TIP_SECONDS = 0.06  # How far from the network's mark the tallest point may lie.
AROUND_SECONDS = 0.2
SAMPLES_AT_ONCE = 2**21
SIDE_BEATS = 61
# In log(height upwards / height downwards). The usual beat must lean this far to change the side
# that is marked, and a beat must differ this much from the usual one to choose for itself.
CLEAR_LEAN, OTHER_SHAPE = 0.3, 0.9


def find_beats(signal: ArrayLike, fs: float, weights: Weights | None = None) -> np.ndarray:
    """Detect beats with the small neural network that `ecgkit.classify` uses.

    It accepts leads of any gain and polarity. It is trained to give no beats where there is no
    ECG.

    Parameters
    ----------
    signal
        One lead of shape (n_samples,), or several of shape (n_samples, n_leads). It must be at
        least a second long, with no NaN. All leads help to detect the beats, and the first lead
        sets their exact positions.
    fs
        The sampling rate in Hz, from 50 to 40,000.
    weights
        The weights of another detector, from `ecgkit.beats.detector.stored.load_detector`. The
        default is the detector that ships with ecgkit.

    Returns
    -------
    numpy.ndarray
        The sample number of each beat's largest deflection, of shape (n_beats,). Where R and S
        are about equally large, the same one is marked in beat after beat.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.beats import find_beats
    >>> from ecgkit.data import load_record
    >>> record = load_record("100")
    >>> times = find_beats(record.signal[:7200], record.fs) / record.fs  # In seconds.
    >>> len(find_beats(np.zeros(3600), fs=360))  # A flat line has no beats.
    0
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
    """Move each peak to the highest or lowest point nearby, the same one in similar beats."""
    if not len(peaks):
        return peaks
    radius, around = round(TIP_SECONDS * fs), round(AROUND_SECONDS * fs)
    offsets, tips, heights = np.arange(-around, around + 1), [], []
    for some in np.array_split(peaks, len(peaks) * len(offsets) // SAMPLES_AT_ONCE + 1):
        waves = signal.take(some[:, None] + offsets, mode="clip").astype(float)
        line = np.median(waves[:, :: max(around // 12, 1)], axis=1, keepdims=True)
        middle = (waves - line)[:, around - radius : around + radius + 1]
        # The short mean keeps a pacemaker's spike, or one bad sample, from being the tip.
        smooth = uniform_filter1d(middle, int(fs / 70) | 1)
        tips.append(some - radius + [smooth.argmax(axis=1), smooth.argmin(axis=1)])
        heights.append([smooth.max(axis=1), -smooth.min(axis=1)])
    marked = np.where(_points_up(*np.hstack(heights)), *np.hstack(tips))
    return np.asarray(marked.clip(0, len(signal) - 1))


def _points_up(up: np.ndarray, down: np.ndarray) -> np.ndarray:
    """For each beat, whether to mark its top. A mark that jumps from R to S spoils intervals."""
    floor = 0.05 * np.maximum(up, down) + np.finfo(float).tiny
    lean = np.log(np.maximum(up, floor) / np.maximum(down, floor))
    usual = median_filter(lean, SIDE_BEATS, mode="mirror")
    last_clear = np.maximum.accumulate(np.where(abs(usual) > CLEAR_LEAN, np.arange(len(up)), -1))
    side = np.where(last_clear < 0, np.median(lean), usual[last_clear])
    return np.asarray(np.where(abs(lean - usual) > OTHER_SHAPE, lean, side) >= 0)

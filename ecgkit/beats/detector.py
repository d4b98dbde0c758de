"""The beat detector of `classify`: for a finished recording, of any gain and polarity.

Pan and Tompkins's threshold looks only backwards, so one artefact can blind it for many beats.
This one follows the height of the beats on both sides.
"""

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d
from scipy.signal import find_peaks

from ecgkit.beats.filters import bandpass
from ecgkit.beats.passages import to_working_rate

BLOCK_SECONDS = 600  # Bounds the memory that a long recording needs.
OVERLAP_SECONDS = 10
REFRACTORY_SECONDS = 0.22
THRESHOLD = 0.3  # Of the nearby beats' height.
WEAK_NEIGHBOUR = 0.55


def find_beats(signal: np.ndarray, fs: float) -> np.ndarray:
    """The sample of each beat's largest deflection, in a signal without gaps."""
    block, overlap = round(BLOCK_SECONDS * fs), round(OVERLAP_SECONDS * fs)
    found = []
    for start in range(0, len(signal), block):
        first = max(start - overlap, 0)
        stretch, rate = to_working_rate(signal[first : start + block + overlap], fs)
        peaks = first + np.round(_in_block(stretch, rate) * fs / rate).astype(np.int64)
        found.append(peaks[(peaks >= start) & (peaks < min(start + block, len(signal)))])
    return np.concatenate(found)


def qrs_envelope(signal: np.ndarray, rate: float) -> np.ndarray:
    """The strength of the QRS complex's frequencies over a tenth of a second."""
    energy = uniform_filter1d(bandpass(signal, rate, 5, 20) ** 2, int(0.1 * rate))
    return np.asarray(np.sqrt(np.abs(energy)))


def _in_block(signal: np.ndarray, rate: float) -> np.ndarray:
    envelope = qrs_envelope(signal, rate)
    # The zeros let a beat at the very edge count as a peak.
    peaks = find_peaks(np.pad(envelope, 1), distance=int(REFRACTORY_SECONDS * rate))[0] - 1
    peaks = peaks[envelope[peaks] > THRESHOLD * _beat_height(envelope, rate, peaks)]
    heights, gaps = envelope[peaks], np.diff(peaks) / rate
    is_wave = np.zeros(len(peaks), dtype=bool)
    is_wave[1:] |= (gaps < 0.36) & (heights[1:] < WEAK_NEIGHBOUR * heights[:-1])  # A T wave.
    is_wave[:-1] |= (gaps < 0.3) & (heights[:-1] < WEAK_NEIGHBOUR * heights[1:])  # A P wave.
    near = peaks[~is_wave, None] + np.arange(-int(0.06 * rate), int(0.06 * rate) + 1)
    near = np.clip(near, 0, len(signal) - 1)
    largest = np.abs(bandpass(signal, rate, 1, 35))[near].argmax(axis=1)
    return np.asarray(near[np.arange(len(near)), largest])


def _beat_height(envelope: np.ndarray, rate: float, at: np.ndarray) -> np.ndarray:
    """The typical tallest value in two seconds, which nearly always hold a beat."""
    step = int(2 * rate)
    starts = np.arange(0, max(len(envelope) - step // 2, 1), step)
    tallest = np.maximum.reduceat(envelope, starts)
    nearby = median_filter(tallest, size=7, mode="mirror")
    # The floor keeps a long pause from turning its noise into beats.
    return np.asarray(np.interp(at, starts + step / 2, np.maximum(nearby, np.median(tallest) / 3)))

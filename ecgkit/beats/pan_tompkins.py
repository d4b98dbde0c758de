"""The plain detector that lesson 02 builds, with its stages on show.

It is Pan and Tompkins (1985) without the search back, the T-wave test and the second threshold.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.signal import find_peaks

from ecgkit.beats.filters import bandpass

__all__ = ["judge_humps", "qrs_energy"]


@dataclass(frozen=True, eq=False)
class Humps:
    """The sample of each local maximum of the energy, and the threshold that it had to pass."""

    samples: np.ndarray
    thresholds: np.ndarray
    accepted: np.ndarray

    @property
    def peaks(self) -> np.ndarray:
        """The samples of the humps that were taken for beats."""
        return np.asarray(self.samples[self.accepted])


def squared_slope(signal: np.ndarray, fs: float) -> np.ndarray:
    return np.asarray((np.gradient(bandpass(signal, fs, 5, 15)) * fs) ** 2)


def qrs_energy(signal: np.ndarray, fs: float, width: float = 0.15) -> np.ndarray:
    """The squared slope of the 5 to 15 Hz band, averaged over `width` seconds."""
    return np.asarray(uniform_filter1d(squared_slope(signal, fs), round(width * fs)))


def judge_humps(
    energy: np.ndarray, fs: float, share: float = 0.25, refractory: float = 0.2
) -> Humps:
    """Accept the humps above `share` of the way from the running noise level to the beat level."""
    samples, _ = find_peaks(energy, distance=round(refractory * fs))
    opening = energy[: round(2 * fs)]
    beat_level, noise_level = float(opening.max()), float(opening.mean())
    thresholds = np.empty(len(samples))
    for index, height in enumerate(energy[samples].tolist()):  # Plain floats are faster here.
        thresholds[index] = threshold = noise_level + share * (beat_level - noise_level)
        if height > threshold:
            beat_level += (height - beat_level) / 8
        else:
            noise_level += (height - noise_level) / 8
    return Humps(samples, thresholds, energy[samples] > thresholds)

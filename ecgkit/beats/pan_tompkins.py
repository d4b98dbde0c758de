"""The plain detector that lesson 02 builds, with its stages on show.

It is Pan and Tompkins (1985) without the search back, the T-wave test and the second threshold.
"""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.signal import find_peaks

from ecgkit._runtime.moved import moved_names
from ecgkit.beats.filters import bandpass

__all__ = ["qrs_energy", "threshold_peaks"]
__all__ += ["judge_humps"]  # noqa: F822  For `import *` in an older copy of a lesson.

__getattr__ = moved_names(__name__)


@dataclass(frozen=True, eq=False)
class Candidates:
    """The peaks of the QRS energy, and the decision on each. `threshold_peaks` returns it.

    Attributes
    ----------
    samples
        The sample number of each peak (local maximum) of the energy.
    thresholds
        The threshold that each peak had to pass.
    accepted
        Whether each peak passed its threshold, and so counts as a beat.
    """

    samples: np.ndarray
    thresholds: np.ndarray
    accepted: np.ndarray

    @property
    def peaks(self) -> np.ndarray:
        """The samples of the energy's peaks that were taken for beats."""
        return np.asarray(self.samples[self.accepted])


def squared_slope(signal: np.ndarray, fs: float) -> np.ndarray:
    return np.asarray((np.gradient(bandpass(signal, fs, 5, 15)) * fs) ** 2)


def qrs_energy(signal: np.ndarray, fs: float, width: float = 0.15) -> np.ndarray:
    """Compute a signal that has one broad peak at each QRS complex.

    These are the first stages of Pan and Tompkins (1985): a band-pass filter from 5 to 15 Hz, the
    derivative (slope), squaring, and a moving average.

    Parameters
    ----------
    signal
        One lead in mV, of shape (n_samples,).
    fs
        The sampling rate in Hz.
    width
        The width of the moving average in seconds.

    Returns
    -------
    numpy.ndarray
        The energy in (mV/s)², of shape (n_samples,).

    Examples
    --------
    >>> from ecgkit.beats.pan_tompkins import qrs_energy
    >>> from ecgkit.data import load_record
    >>> record = load_record("100")
    >>> qrs_energy(record.signal[:3600], record.fs).shape
    (3600,)
    """
    return np.asarray(uniform_filter1d(squared_slope(signal, fs), round(width * fs)))


def threshold_peaks(
    energy: np.ndarray, fs: float, share: float = 0.25, refractory: float = 0.2
) -> Candidates:
    """Decide which peaks of the QRS energy are beats, with an adaptive threshold.

    The threshold lies between two running averages: the noise level, of the rejected peaks, and
    the beat level, of the accepted ones. Each new peak contributes one eighth of its average. The
    levels start at the mean and the maximum of the first two seconds.

    Parameters
    ----------
    energy
        The result of `qrs_energy`, of shape (n_samples,).
    fs
        The sampling rate in Hz.
    share
        Where the threshold lies, from 0 (at the noise level) to 1 (at the beat level).
    refractory
        The refractory period in seconds. Of two peaks that are closer, only the taller is judged.

    Returns
    -------
    Candidates
        For every peak, its position (`samples`), its threshold (`thresholds`) and the decision
        (`accepted`). Its `peaks` holds the sample numbers of the accepted peaks alone.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.beats.pan_tompkins import threshold_peaks
    >>> energy = np.zeros(400)
    >>> energy[[50, 150, 200, 250]] = [1.0, 0.9, 0.1, 1.1]
    >>> judged = threshold_peaks(energy, fs=100)
    >>> judged.accepted.tolist(), judged.peaks.tolist()
    ([True, True, False, True], [50, 150, 250])
    """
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
    return Candidates(samples, thresholds, energy[samples] > thresholds)

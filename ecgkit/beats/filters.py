"""Filters for a whole signal. None of them shifts a wave in time."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pywt
from scipy import ndimage
from scipy import signal as dsp

from ecgkit.errors import EcgkitError, require_choice

Filter = Callable[[np.ndarray, float], np.ndarray]
MEDIAN_OVER_SIGMA = 0.6745  # The median absolute value of unit Gaussian noise.


def remove_baseline(
    signal: np.ndarray, fs: float, widths: tuple[float, ...] = (0.2, 0.6)
) -> np.ndarray:
    """Remove baseline wander with median filters.

    The filters run one after the other. What is left after them is the baseline, which is
    subtracted from the signal.

    Parameters
    ----------
    signal
        One lead, of shape (n_samples,).
    fs
        The sampling rate in Hz.
    widths
        The width of each median filter in seconds. Of the default widths, the first erases QRS
        complexes and P waves, and the second erases T waves.

    Returns
    -------
    numpy.ndarray
        The signal minus its baseline, with the same shape and unit.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.beats import remove_baseline
    >>> signal = np.full(720, 5.0)  # A baseline at 5 mV,
    >>> signal[360] += 1  # and one narrow peak on it.
    >>> remove_baseline(signal, fs=360)[359:362]
    array([0., 1., 0.])
    """
    baseline = signal
    for width in widths:
        baseline = ndimage.median_filter(baseline, size=int(width * fs) | 1, mode="reflect")
    return np.asarray(signal - baseline)


def bandpass(signal: np.ndarray, fs: float, low: float = 0.5, high: float = 40.0) -> np.ndarray:
    """Keep a band of frequencies, with a zero-phase Butterworth filter.

    The filter is of order 2 at each edge of the band. It runs forwards and then backwards, so it
    does not shift any wave in time.

    Parameters
    ----------
    signal
        One lead of shape (n_samples,), or several rows. The last axis is time.
    fs
        The sampling rate in Hz.
    low, high
        The cutoff frequencies in Hz, with `0 < low < high < fs / 2`.

    Returns
    -------
    numpy.ndarray
        The filtered signal, with the same shape and unit.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.beats import bandpass
    >>> time = np.arange(3600) / 360
    >>> wave = np.sin(2 * np.pi * 10 * time)
    >>> disturbed = wave + 2 + np.sin(2 * np.pi * 120 * time)  # An offset, and a 120 Hz tone.
    >>> filtered = bandpass(disturbed, fs=360, low=0.5, high=40)
    >>> np.allclose(filtered[1000:-1000], wave[1000:-1000], atol=0.02)
    True
    """
    if not 0 < low < high < fs / 2:
        raise EcgkitError(
            f"Cannot keep {low:g} to {high:g} Hz. Choose 0 < low < high < {fs / 2:g} Hz, "
            "which is half the sampling rate."
        )
    sections = _butterworth(float(fs), float(low), float(high))
    # A second of padding lets the slow high-pass settle before the signal starts.
    padding = min(int(fs), np.shape(signal)[-1] - 1)
    return np.asarray(dsp.sosfiltfilt(sections, signal, padtype="even", padlen=padding))


@lru_cache(maxsize=64)  # Designing it takes as long as filtering minutes of signal.
def _butterworth(fs: float, low: float, high: float) -> np.ndarray:
    return np.asarray(dsp.butter(2, (low, high), btype="bandpass", fs=fs, output="sos"))


def wavelet_denoise(
    signal: np.ndarray, wavelet: str = "sym6", level: int = 4, strength: float = 1.0
) -> np.ndarray:
    """Reduce noise by shrinking small wavelet coefficients (soft thresholding).

    The threshold is `strength` times the universal threshold of Donoho and Johnstone (1994),
    `sigma * sqrt(2 * ln(n_samples))`. The noise level `sigma` is estimated from the finest detail
    coefficients of each row.

    Parameters
    ----------
    signal
        One lead of shape (n_samples,), or several rows. The last axis is time.
    wavelet
        The name of a discrete wavelet in PyWavelets, such as "sym6", "db4" or "haar".
        `pywt.wavelist(kind="discrete")` lists them all.
    level
        The number of levels of the decomposition. A signal that is too short gets fewer.
    strength
        The factor on the threshold. 0 changes nothing, and a larger value removes more.

    Returns
    -------
    numpy.ndarray
        The denoised signal, with the same shape and unit.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.beats import snr, wavelet_denoise
    >>> clean = np.sin(np.arange(1000) / 30)
    >>> noisy = clean + np.random.default_rng(0).normal(0, 0.2, 1000)
    >>> snr(clean, wavelet_denoise(noisy)) > snr(clean, noisy)
    True
    """
    length = np.shape(signal)[-1]
    level = min(level, pywt.dwt_max_level(length, wavelet))
    if level == 0:
        return np.array(signal)
    coarse, *details = pywt.wavedec(signal, wavelet, level=level)
    sigma = np.median(np.abs(details[-1]), axis=-1, keepdims=True) / MEDIAN_OVER_SIGMA
    threshold = strength * sigma * np.sqrt(2 * np.log(length))
    # Not pywt.threshold: it divides by each coefficient, so a flat stretch gives NaN.
    shrunk = [np.sign(detail) * np.maximum(np.abs(detail) - threshold, 0) for detail in details]
    return np.asarray(pywt.waverec([coarse, *shrunk], wavelet)[..., :length])


FILTERS: dict[str, Filter] = {
    "none": lambda signal, fs: signal,
    "baseline": remove_baseline,
    "bandpass": bandpass,
    "wavelet": lambda signal, fs: wavelet_denoise(signal),
    "baseline+bandpass": lambda signal, fs: bandpass(remove_baseline(signal, fs), fs),
}


def apply_filter(signal: np.ndarray, fs: float, name: str) -> np.ndarray:
    """Run one of `FILTERS` at its usual settings."""
    require_choice("filter", name, FILTERS)
    return FILTERS[name](signal, fs)


class Band(NamedTuple):
    """A Butterworth filter that runs `after` one of `FILTERS`. 0 or `fs / 2` leaves an end open."""

    after: str
    low: float
    high: float

    def __call__(self, signal: np.ndarray, fs: float) -> np.ndarray:
        if self.low >= self.high:
            raise EcgkitError(
                f"No frequency lies above {self.low:g} Hz and below {self.high:g} Hz. "
                "Set the low cut-off below the high one."
            )
        if self.low and self.high < fs / 2:
            return bandpass(signal, fs, self.low, self.high)
        edge = (self.low, "highpass") if self.low else (self.high, "lowpass")
        sections = dsp.butter(2, *edge, fs=fs, output="sos")
        padding = min(int(fs), len(signal) - 1)
        return np.asarray(dsp.sosfiltfilt(sections, signal, padtype="even", padlen=padding))

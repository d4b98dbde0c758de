"""Filters for a whole signal. None of them shifts a wave in time."""

from collections.abc import Callable
from functools import lru_cache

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
    """Subtract what is left after median filters of these widths in seconds.

    The first width erases QRS complexes and P waves, the second T waves.
    """
    baseline = signal
    for width in widths:
        baseline = ndimage.median_filter(baseline, size=int(width * fs) | 1, mode="reflect")
    return np.asarray(signal - baseline)


def bandpass(signal: np.ndarray, fs: float, low: float = 0.5, high: float = 40.0) -> np.ndarray:
    """Keep `low` to `high` Hz along the last axis: a Butterworth filter, run both ways."""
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
    """Shrink small wavelet coefficients along the last axis.

    The threshold is `strength` times the universal one of Donoho and Johnstone (1994).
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

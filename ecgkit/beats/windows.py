"""Cutting a signal into beats, and timing them."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import uniform_filter1d

from ecgkit.errors import EcgkitError, require_choice

Window = str | tuple[int, int] | tuple[float, float]

RATE = 360  # Hz: that of mitdb, at which the papers count samples.
LONGEST_SECONDS = 10  # Of a side. A larger decimal was probably meant as samples.
# Samples before the R peak, and from it on, at `RATE`.
WINDOWS = {
    "siouda": (100, 180),  # The paper gives only the length; the position is our choice.
    "nurmaini": (90, 162),
    "altan": (250, 251),
    "qrs": (30, 42),
}
LOCAL_INTERVALS = 11


def window_bounds(window: Window, fs: float = RATE) -> tuple[int, int]:
    """(before, after) in samples at `fs` Hz.

    A name in `WINDOWS`, or a pair of decimals in seconds, means the same time at every rate.
    A pair of whole numbers is samples already.
    """
    if isinstance(window, str):
        require_choice("window", window, WINDOWS)
        window = WINDOWS[window][0] / RATE, WINDOWS[window][1] / RATE
    bounds = np.asarray(window)
    if bounds.dtype.kind == "f" and (np.abs(bounds) <= LONGEST_SECONDS).all():
        bounds = np.rint(bounds * fs).astype(int)
    if bounds.shape != (2,) or bounds.dtype.kind not in "iu" or bounds[0] < 0 or bounds[1] < 1:
        raise EcgkitError(
            f"The window {window!r} does not hold the R peak. Give (before, after) in seconds, "
            "such as (0.25, 0.5), or in whole numbers of samples, such as (100, 180)."
        )
    return int(bounds[0]), int(bounds[1])


def segment(
    signal: np.ndarray, peaks: np.ndarray, window: Window = "siouda", fs: float = RATE
) -> np.ndarray:
    """Cut a window of signal around each peak.

    Beyond the ends of the signal, its first or last value is repeated. So no beat is dropped,
    whatever the window.

    Parameters
    ----------
    signal
        One lead, of shape (n_samples,).
    peaks
        The sample numbers of the R peaks, of shape (n_beats,).
    window : {"siouda", "nurmaini", "altan", "qrs"} or (before, after)
        How much signal to keep before the peak, and from the peak on. A pair of integers counts
        samples, and a pair of floats is in seconds. A name means the same time at every rate. At
        360 Hz, "siouda" is (100, 180) samples, "nurmaini" is (90, 162), "altan" is (250, 251) and
        "qrs" is (30, 42).
    fs
        The sampling rate of the signal in Hz. It converts a name, or seconds, to samples.

    Returns
    -------
    numpy.ndarray
        One row for each peak, of shape (n_beats, before + after), with the peak in column
        `before`.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.beats import segment
    >>> segment(np.arange(10), peaks=[1, 5], window=(2, 3)).tolist()
    [[0, 0, 1, 2, 3], [3, 4, 5, 6, 7]]
    """
    before, after = window_bounds(window, fs)
    peaks = np.asarray(peaks, dtype=np.int64)
    if np.ndim(signal) != 1 or len(signal) == 0 or ((peaks < 0) | (peaks >= len(signal))).any():
        raise EcgkitError("A peak lies outside the signal. Give sample numbers within one lead.")
    if len(peaks) and before <= peaks.min() and peaks.max() + after <= len(signal):
        # Padding copies the whole signal, which takes far longer than cutting a few beats.
        return np.asarray(sliding_window_view(signal, before + after)[peaks - before])
    padded = np.pad(signal, (before, after), mode="edge")
    return np.asarray(sliding_window_view(padded, before + after)[peaks])


def qrs_height(signal: np.ndarray, fs: float, peaks: np.ndarray) -> float:
    """The median peak-to-peak height of the QRS complexes, or 0 if there is none."""
    around = peaks[:, None] + np.arange(-0.06 * fs, 0.06 * fs, dtype=int)
    return float(np.median(np.ptp(signal.take(around, mode="clip"), axis=1))) if len(peaks) else 0


def rr_intervals(peaks: np.ndarray, fs: float) -> np.ndarray:
    """Compute four RR interval features for each beat, in seconds.

    The first beat has no interval before it, and the last has none after it. Each of them uses
    its one interval for both.

    Parameters
    ----------
    peaks
        The sorted sample numbers of consecutive R peaks, of shape (n_beats,).
    fs
        The sampling rate in Hz.

    Returns
    -------
    numpy.ndarray
        Shape (n_beats, 4). The columns are the interval before the beat, the interval after it,
        the local mean of the 11 intervals around it, and the mean of all intervals. With only one
        peak, all are NaN.

    Examples
    --------
    >>> from ecgkit.beats import rr_intervals
    >>> rr = rr_intervals([0, 360, 540, 1080], fs=360)
    >>> rr[2, :2].tolist()  # The third beat is premature, and a pause follows it.
    [0.5, 1.5]
    """
    gaps = np.diff(peaks) / fs
    if len(gaps) == 0:
        return np.full((len(peaks), 4), np.nan)
    before, after = np.r_[gaps[0], gaps], np.r_[gaps, gaps[-1]]
    local = uniform_filter1d(before, LOCAL_INTERVALS, mode="reflect")
    return np.column_stack([before, after, local, np.full(len(peaks), gaps.mean())])


def rr_ratios(intervals: np.ndarray, local: bool = False) -> np.ndarray:
    """The logarithms of four ratios of `rr_intervals`, which do not depend on the heart's rate.

    They measure against the record's mean, or with `local` mostly against the local mean. Saved
    models hold weights for these columns, so neither set may change.
    """
    before, after, nearby, overall = intervals.T
    if local:
        ratios = np.column_stack(
            [before / nearby, after / nearby, before / overall, after / before]
        )
        return np.asarray(np.log(ratios))
    ratios = np.column_stack([before / overall, after / overall, before / after, nearby / overall])
    # A gap in the annotations would otherwise look like a pause of many seconds.
    return np.asarray(np.log(np.clip(ratios, 1 / 4, 4)))

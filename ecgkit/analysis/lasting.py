"""Signs of an abnormal rhythm that lasts: wide beats, a high rate, or flutter.

The classifier compares each beat with the recording's usual beat, so it calls such a rhythm N.
"""

from collections.abc import Iterable

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.ndimage import median_filter
from scipy.signal import periodogram

from ecgkit.analysis.quality import Stretch, runs_of
from ecgkit.beats.passages import WAVE_TIME
from ecgkit.beats.windows import qrs_height
from ecgkit.features.likeness import BROAD_QRS

WIDE_MS = 120  # The clinical limit of a normal QRS complex.
LEEWAY_MS = 10
GROUP_BEATS, FEWEST_BEATS = 32, 6
# A QRS complex lasts while its slope reaches this share of the steepest, with short breaks.
# Both were chosen on the even LUDB records and the training records.
STEEP, BREAK_MS = 0.1, 30
FINE_TIME = np.arange(-160, 200) / 1000
FAST_RATE, FAST_SECONDS, RATE_BEATS = 120, 10, 9
WINDOW_SECONDS, FLUTTER_HZ, ECG_HZ = 3, (2.3, 9), (1, 40)
# Of the power in `ECG_HZ`. Record 207's flutter mostly has over 0.9, and nstdb's noises under 0.6.
FLUTTER_SHARE = 0.8
LARGE = 0.05  # The waves' root mean square, as a share of the beats' height.


def usual_widths(waves: np.ndarray, peaks: np.ndarray) -> list[tuple[int, int, float]]:
    """For each group of beats: its first and last sample, and its usual QRS width in ms.

    Two shapes may share a group. Their widths are averaged, but one clearly narrow shape makes the
    group narrow, as in bigeminy.
    """
    if len(peaks) < FEWEST_BEATS:
        return []
    groups = np.array_split(np.arange(len(peaks)), max(len(peaks) // GROUP_BEATS, 1))
    shapes = np.array([_two_shapes(waves[rows]) for rows in groups])
    slopes = np.abs(CubicSpline(WAVE_TIME, shapes, axis=2)(FINE_TIME, 1))
    pairs = np.apply_along_axis(_width_ms, 2, slopes)
    widths = np.minimum(pairs.mean(axis=1), pairs.min(axis=1) + LEEWAY_MS)
    return [
        (int(peaks[rows[0]]), int(peaks[rows[-1]]), float(width))
        for rows, width in zip(groups, widths, strict=True)
    ]


def _two_shapes(waves: np.ndarray) -> list[np.ndarray]:
    """The mean of the quarter of the beats that are most alike, and the same among the others."""
    qrs, left, shapes = waves[:, BROAD_QRS], np.arange(len(waves)), []
    for _ in range(2):
        distances = np.abs(qrs[left, None] - qrs[left]).sum(axis=2)
        order, count = np.argsort(distances, axis=1), max(len(waves) // 4, 2)
        tightest = np.take_along_axis(distances, order[:, :count], axis=1).sum(axis=1).argmin()
        left = left[order[tightest]]
        shapes.append(waves[left[:count]].mean(axis=0))
        left = left[len(waves) // 2 :]
    return shapes


def _width_ms(slope: np.ndarray) -> float:
    steepest = np.where(np.abs(FINE_TIME) < 0.07, slope, -1).argmax()
    steep = np.flatnonzero(slope >= STEEP * slope[steepest])
    runs = np.split(steep, np.flatnonzero(np.diff(steep) > BREAK_MS) + 1)
    return float(next(np.ptp(run) + 1 for run in runs if steepest in run)) if slope.any() else 0.0


def wide_spans(widths: list[tuple[int, int, float]]) -> np.ndarray:
    """(start, stop) in samples of each run of groups whose usual beat is wide."""
    first, last, width = np.reshape(widths, (-1, 3)).T
    # Noise can widen one group's beat, so two of three groups must agree.
    runs = runs_of(median_filter(width, 3, mode="mirror") >= WIDE_MS)
    return np.column_stack([first[runs[:, 0]], last[runs[:, 1] - 1]])


def fast_spans(peaks: np.ndarray, fs: float) -> np.ndarray:
    """(start, stop) in samples of each stretch in which the heart rate stays high."""
    intervals = np.diff(peaks) / fs
    is_fast = median_filter(intervals, RATE_BEATS, mode="mirror") < 60 / FAST_RATE
    spans = peaks[runs_of(is_fast & (intervals < 2 * 60 / FAST_RATE))]
    return np.asarray(spans[spans[:, 1] - spans[:, 0] >= FAST_SECONDS * fs])


def flutter_spans(
    signal: np.ndarray, fs: float, peaks: np.ndarray, stretches: Iterable[Stretch]
) -> np.ndarray:
    """(start, stop) of the stretches without clear beats that hold large, fast waves."""
    height = qrs_height(signal, fs, peaks[:: len(peaks) // 200 + 1])
    found = [
        (start, stop)
        for kind, start, stop in stretches
        if kind in ("no ECG", "noisy") and _flutters(signal[start:stop], fs, LARGE * height)
    ]
    return np.reshape(found, (-1, 2))


def _flutters(signal: np.ndarray, fs: float, least: float) -> bool:
    length = min(round(WINDOW_SECONDS * fs), len(signal))
    windows = signal[: len(signal) // length * length].reshape(-1, length)
    hertz, power = periodogram(windows[:: len(windows) // 200 + 1], fs, "hann", detrend="linear")
    fast, whole = (
        power[:, (hertz >= low) & (hertz <= high)].sum(axis=1) * fs / length
        for low, high in (FLUTTER_HZ, ECG_HZ)
    )
    return bool(np.mean((fast > FLUTTER_SHARE * whole) & (fast > least**2)) >= 1 / 3)

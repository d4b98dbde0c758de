"""Beats that look paced: a quiet line, a sudden spike, then a wide and smooth complex."""

import numpy as np
from scipy.ndimage import uniform_filter1d

LOWEST_RATE = 200  # Below this, no spike can be told from a QRS complex.
MOST_BEATS = 2000
# Seconds from the beat in which the spike is sought, and then from the spike.
SOUGHT, BEFORE, AFTER, LATE = (-0.16, 0.04), (-0.06, -0.016), (0.025, 0.15), (0.06, 0.15)
SHARPER, QUIET, WIDE = 2.5, 0.12, 0.35


def paced_share(signal: np.ndarray, fs: float, peaks: np.ndarray) -> float:
    """The share of the beats that look paced, judged on an even sample of them."""
    if fs < LOWEST_RATE or len(peaks) == 0:
        return 0.0
    peaks = peaks[:: len(peaks) // MOST_BEATS + 1]
    gap = max(round(fs / 300), 1)  # About 3 ms.

    def offsets(seconds: tuple[float, float]) -> np.ndarray:
        return np.arange(round(seconds[0] * fs), round(seconds[1] * fs), max(gap // 3, 1))

    def values(places: np.ndarray) -> np.ndarray:
        return signal.take(places, mode="clip").astype(float)

    def bend(places: np.ndarray) -> np.ndarray:
        return np.abs(values(places - gap) - 2 * values(places) + values(places + gap))

    def swing(places: np.ndarray) -> np.ndarray:
        return np.asarray(
            np.ptp(uniform_filter1d(values(places), len(offsets((0, 0.017)))), axis=1)
        )

    near = peaks[:, None] + offsets(SOUGHT)
    spikes = np.take_along_axis(near, bend(near).argmax(axis=1)[:, None], axis=1)
    height = swing(spikes + offsets((BEFORE[0], AFTER[1])))
    is_sharp = bend(spikes)[:, 0] > SHARPER * bend(spikes + offsets(AFTER)).max(axis=1)
    is_sudden = swing(spikes + offsets(BEFORE)) < QUIET * height
    is_wide = swing(spikes + offsets(LATE)) > WIDE * height
    return float(np.mean(is_sharp & is_sudden & is_wide))

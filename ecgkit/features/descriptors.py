"""A beat in a few numbers: its moments, and the distances between its waves."""

import numpy as np

from ecgkit.beats import scale
from ecgkit.errors import EcgkitError

# Where each wave is sought, in seconds from the R peak, and whether it is a peak or a trough.
WAVES = {
    "P": (-0.25, -0.14, 1),
    "Q": (-0.042, -0.014, -1),
    "S": (0.014, 0.042, -1),
    "T": (0.167, 0.25, 1),
}


def moments(beats: np.ndarray) -> np.ndarray:
    """Each row's standard deviation, skewness and kurtosis. A flat row gives zeros."""
    # Not scipy.stats: on a flat stretch, which median filters leave, it warns and gives NaN.
    z = scale(beats, "zscore")
    square = z * z
    return np.stack([np.std(beats, -1), np.mean(square * z, -1), np.mean(square**2, -1)], axis=-1)


def higher_order_statistics(beats: np.ndarray) -> np.ndarray:
    """The skewness and kurtosis of each of five consecutive stretches of each row."""
    stretches = np.array_split(beats, min(5, beats.shape[1]), axis=1)
    return np.hstack([moments(stretch)[:, 1:] for stretch in stretches])


def wave_places(beats: np.ndarray, before: int, fs: float = 360.0) -> np.ndarray:
    """The column of each of `WAVES` in each row. A wave outside the window gets its edge."""
    if not 0 <= before < beats.shape[1]:
        raise EcgkitError(f"Column {before} is outside the beats. Give the R peak's column.")
    places = []
    for start, end, sign in WAVES.values():
        first, last = np.clip([before + round(t * fs) for t in (start, end)], 0, beats.shape[1] - 1)
        places.append(first + np.argmax(sign * beats[:, first : last + 1], axis=1))
    return np.column_stack(places)


def wave_distances(beats: np.ndarray, before: int, fs: float = 360.0) -> np.ndarray:
    """From the R peak to each of `WAVES`, with the beat drawn in a square of side 1."""
    places, unit = wave_places(beats, before, fs), scale(beats, "minmax")
    drop = np.take_along_axis(unit, places, axis=1) - unit[:, [before]]
    return np.asarray(np.hypot((places - before) / beats.shape[1], drop))

"""Finding R peaks, and scoring them against reference positions."""

from dataclasses import dataclass

import numpy as np

from ecgkit.errors import EcgkitError

SHORTEST_SECONDS = 2.0  # The detector learns its thresholds from this much signal.
MATCH_SECONDS = 0.15  # The EC57 standard's window.


def detect_peaks(signal: np.ndarray, fs: float) -> np.ndarray:
    """The sample of each R peak, by SleepECG's version of Pan and Tompkins (1985)."""
    from sleepecg import detect_heartbeats  # Slow to import.

    signal = np.asarray(signal, dtype=float)
    if signal.ndim != 1 or not np.isfinite(signal).all():
        raise EcgkitError("The signal must be one lead without gaps. Pass a 1-D array of numbers.")
    if fs <= 60:
        raise EcgkitError(f"{fs:g} Hz is too slow to show a QRS complex. Use a rate above 60 Hz.")
    moving = np.flatnonzero(np.diff(signal))
    if len(moving) == 0 or len(signal) - moving[0] < SHORTEST_SECONDS * fs:
        raise EcgkitError("The signal is flat or too short. Pass at least two seconds of ECG.")
    return np.asarray(detect_heartbeats(signal, fs), dtype=np.int64)


@dataclass(frozen=True, eq=False)
class PeakMatch:
    """Indices into the reference and the detected peaks: paired, missed and false."""

    reference: np.ndarray
    detected: np.ndarray
    missed: np.ndarray
    false: np.ndarray


def match_peaks(reference: np.ndarray, detected: np.ndarray, fs: float) -> PeakMatch:
    """Pair sorted peaks that lie within 150 ms: the closest first, and each at most once."""
    reference, detected = np.asarray(reference), np.asarray(detected)
    first = np.searchsorted(detected, reference - MATCH_SECONDS * fs, side="left")
    last = np.searchsorted(detected, reference + MATCH_SECONDS * fs, side="right")
    rows = np.repeat(np.arange(len(reference)), last - first)
    columns = first[rows] + np.arange(len(rows)) - np.searchsorted(rows, rows)
    order = np.argsort(np.abs(reference[rows] - detected[columns]), kind="stable")
    partners, is_taken = [-1] * len(reference), [False] * len(detected)  # Lists are quicker here.
    for i, j in zip(rows[order].tolist(), columns[order].tolist(), strict=True):
        if partners[i] < 0 and not is_taken[j]:
            partners[i], is_taken[j] = j, True
    partner, taken = np.array(partners, dtype=int), np.array(is_taken, dtype=bool)
    found = partner >= 0
    return PeakMatch(
        np.flatnonzero(found), partner[found], np.flatnonzero(~found), np.flatnonzero(~taken)
    )

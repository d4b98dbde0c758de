"""Finding R peaks, and scoring them against reference positions."""

from dataclasses import dataclass

import numpy as np

from ecgkit.errors import EcgkitError

SHORTEST_SECONDS = 2.0  # The detector learns its thresholds from this much signal.
MATCH_SECONDS = 0.15  # The EC57 standard's window.


def detect_peaks(signal: np.ndarray, fs: float) -> np.ndarray:
    """Detect R peaks with SleepECG's version of the detector of Pan and Tompkins (1985).

    `find_beats` is the neural detector that `ecgkit.classify` uses.

    Parameters
    ----------
    signal
        One lead, of shape (n_samples,). It must hold at least two seconds of ECG, and no NaN.
    fs
        The sampling rate in Hz, above 60.

    Returns
    -------
    numpy.ndarray
        The sample number of each R peak, of shape (n_beats,).

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.beats import detect_peaks
    >>> from ecgkit.data import load_record
    >>> record = load_record("100")
    >>> peaks = detect_peaks(record.signal[:7200], record.fs)
    >>> heart_rate = 60 * record.fs / np.diff(peaks).mean()  # In beats per minute.
    """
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
    """Which peaks were paired, missed and false. `match_peaks` returns it.

    Attributes
    ----------
    reference, detected
        For each pair (true positive), its index in the reference peaks and in the detected peaks.
    missed
        The indices of the reference peaks without a partner (false negatives).
    false
        The indices of the detected peaks without a partner (false positives).
    """

    reference: np.ndarray
    detected: np.ndarray
    missed: np.ndarray
    false: np.ndarray


def match_peaks(reference: np.ndarray, detected: np.ndarray, fs: float) -> PeakMatch:
    """Pair detected peaks with reference peaks that lie within 150 ms.

    The closest pairs are made first, and each peak is used at most once. The 150 ms are those of
    the EC57 standard.

    Parameters
    ----------
    reference, detected
        The sorted sample numbers of the true beats, and of the detected ones.
    fs
        The sampling rate in Hz.

    Returns
    -------
    PeakMatch
        Four arrays of indices, not of sample numbers. Its `reference` and `detected` give the two
        sides of each pair. Its `missed` gives the reference peaks without a partner, and its
        `false` gives the detected peaks without one.

    Examples
    --------
    >>> from ecgkit.beats import match_peaks
    >>> match = match_peaks(reference=[100, 400, 700], detected=[105, 550, 690], fs=360)
    >>> match.reference.tolist(), match.missed.tolist(), match.false.tolist()
    ([0, 2], [1], [1])
    """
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

"""Stretches of a recording that hold no usable ECG."""

from typing import NamedTuple

import numpy as np

from ecgkit.beats.detector import BLOCK_SECONDS, qrs_envelope
from ecgkit.beats.passages import to_working_rate

SAMPLES_AT_ONCE = 2**22
STUCK_SECONDS = 0.3  # A real ECG never holds one exact value for this long.
NOISE_WINDOW_SECONDS = 4
# Between beats the envelope falls to a few percent of their height. In noise it never falls far.
NOISE_FLOOR = 0.2


class Stretch(NamedTuple):
    """Samples `start` to `stop`, which are "missing", "flat", "clipped" or "noisy"."""

    kind: str
    start: int
    stop: int


def _runs(flags: np.ndarray) -> np.ndarray:
    """(start, stop) of each run of true values."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def dead_stretches(signal: np.ndarray, fs: float) -> list[Stretch]:
    """Where the signal is missing, or stuck at one value, in order."""
    missing = [Stretch("missing", *run) for run in _runs(~np.isfinite(signal)).tolist()]
    stuck = _stuck_runs(signal, STUCK_SECONDS * fs)
    lengths = stuck[:, 1] - stuck[:, 0]
    # A signal generator's ECG rests on one exact value between all its beats.
    if lengths[lengths < 2 * fs].sum() > len(signal) / 4:
        stuck = stuck[lengths >= 2 * fs]
    rails = np.fmin.reduce(signal), np.fmax.reduce(signal)
    return sorted(
        missing
        + [Stretch("clipped" if signal[a] in rails else "flat", a, b) for a, b in stuck.tolist()],
        key=lambda stretch: stretch.start,
    )


def _stuck_runs(signal: np.ndarray, shortest: float) -> np.ndarray:
    found: list[list[int]] = []
    for first in range(0, len(signal) - 1, SAMPLES_AT_ONCE):
        block = signal[first : first + SAMPLES_AT_ONCE + 1]
        runs = _runs(block[1:] == block[:-1])
        at_edge = (runs[:, 0] == 0) | (runs[:, 1] == len(block) - 1)
        for start, stop in (first + runs[at_edge | (np.diff(runs)[:, 0] >= shortest)]).tolist():
            if found and found[-1][1] == start:
                found[-1][1] = stop
            else:
                found.append([start, stop])
    kept = [(start, stop + 1) for start, stop in found if stop - start >= shortest]
    return np.array([run for run in kept if np.isfinite(signal[run[0]])], int).reshape(-1, 2)


def bridged(signal: np.ndarray, dead: list[Stretch]) -> np.ndarray:
    """The signal with a straight line across each dead stretch, so that no step rings as a beat."""
    if not dead:
        return signal
    filled = signal.copy()
    for start, stop in joined_spans(dead):
        ends = [signal[place] for place in (start - 1, stop) if 0 <= place < len(signal)] or [0]
        filled[start:stop] = np.linspace(ends[0], ends[-1], stop - start, dtype=filled.dtype)
    return filled


def joined_spans(stretches: list[Stretch]) -> np.ndarray:
    """(start, stop) of sorted stretches, with those that touch made one."""
    spans: list[list[int]] = []
    for _, start, stop in stretches:
        if spans and spans[-1][1] >= start:
            spans[-1][1] = max(stop, spans[-1][1])
        else:
            spans.append([start, stop])
    return np.array(spans, int).reshape(-1, 2)


def noisy_stretches(signal: np.ndarray, fs: float, offset: int = 0) -> list[Stretch]:
    """Where no beat stands out of a signal without gaps. Positions count from `offset`."""
    edges = np.linspace(0, len(signal), max(round(len(signal) / fs / NOISE_WINDOW_SECONDS), 1) + 1)
    at_once = BLOCK_SECONDS // NOISE_WINDOW_SECONDS
    is_noisy = []
    for first in range(0, len(edges) - 1, at_once):
        ends = edges[first : first + at_once + 1].astype(int)
        envelope = qrs_envelope(*to_working_rate(signal[ends[0] : ends[-1]], fs))
        count = len(ends) - 1
        windows = envelope[: len(envelope) // count * count].reshape(count, -1)
        floor, top = np.percentile(windows, [20, 98], axis=1)
        is_noisy.append(floor > NOISE_FLOOR * top)
    spans = offset + edges[_runs(np.concatenate(is_noisy))].astype(int)
    return [Stretch("noisy", start, stop) for start, stop in spans.tolist()]


def has_clipped_peaks(signal: np.ndarray, peaks: np.ndarray, fs: float) -> bool:
    """Whether many beats have a flat top at the signal's very largest or smallest value."""
    reach = max(round(0.03 * fs), 2)
    near = signal.take(peaks[:, None] + np.arange(-reach, reach + 1), mode="clip")
    rails = [rail for rail in (signal.min(), signal.max()) if rail != np.median(signal[::97])]
    flat_tops = np.isin(near, rails).sum(axis=1) >= max(0.012 * fs, 2)
    return bool(flat_tops.sum() >= max(3, len(peaks) / 20))

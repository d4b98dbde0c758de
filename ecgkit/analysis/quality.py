"""Stretches of a recording that hold no usable ECG."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.ndimage import maximum_filter1d

from ecgkit.beats.detector.evidence import DOUBTFUL, Evidence

SAMPLES_AT_ONCE = 2**22
STUCK_SECONDS = 0.3  # A real ECG never holds one exact value for this long.
PAUSE_SECONDS = 3
WAVE_SECONDS = 0.4  # About how far a beat's waves extend.
QUIET = 0.35  # Of the beats' height. P waves may go on in a pause.
# The kinds of stretch in which beats may have gone unseen.
GAPS = ("missing", "flat", "clipped", "no ECG")


class Stretch(NamedTuple):
    """Samples `start` to `stop`, of a kind in `GAPS`, or "noisy", "paused" or "irregular"."""

    kind: str
    start: int
    stop: int


def runs_of(flags: np.ndarray) -> np.ndarray:
    """(start, stop) of each run of true values."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def dead_stretches(signal: np.ndarray, fs: float) -> list[Stretch]:
    """Where the signal is missing, or stuck at one value, in order."""
    missing = [Stretch("missing", *run) for run in runs_of(~np.isfinite(signal)).tolist()]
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
        runs = runs_of(block[1:] == block[:-1])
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


def beatless_stretches(
    signal: np.ndarray, fs: float, peaks: np.ndarray, dead: list[Stretch]
) -> list[Stretch]:
    """Seconds without a beat, outside the dead stretches: "paused" if quiet, else "no ECG"."""
    wave, spans = round(WAVE_SECONDS * fs), joined_spans(dead)
    marks = np.column_stack([peaks, peaks, np.ones_like(peaks)]).tolist()
    marks = sorted([[0, 0, 0], *marks, *([a, b, 0] for a, b in spans), [len(signal)] * 2 + [0]])
    found = []
    for (_, start, after_beat), (stop, _, before_beat) in pairwise(marks):
        if stop - start < PAUSE_SECONDS * fs:
            continue
        if after_beat and before_beat:
            beats = [
                np.ptp(signal[max(at - wave // 5, 0) : at + wave // 5]) for at in (start, stop)
            ]
            inside = signal[start + wave : stop - wave]
            swings = np.ptp(inside[: len(inside) // wave * wave].reshape(-1, wave), axis=1)
            if np.median(swings) < QUIET * min(beats):
                found.append(Stretch("paused", start, stop))
                continue
        found.append(
            Stretch("no ECG", int(start + wave * after_beat), int(stop - wave * before_beat))
        )
    return found


def noisy_stretches(evidence: Evidence, length: int, taken: list[Stretch]) -> list[Stretch]:
    """Where the detector doubts its own beats for seconds, outside the `taken` stretches."""
    is_noisy = maximum_filter1d(evidence.doubt > DOUBTFUL, round(evidence.rate))
    for _, start, stop in taken:
        is_noisy[int(start / evidence.stride) : int(stop / evidence.stride) + 1] = False
    runs = runs_of(is_noisy)
    runs = runs[runs[:, 1] - runs[:, 0] >= PAUSE_SECONDS * evidence.rate]
    spans = np.minimum(runs * evidence.stride, length).astype(int)
    return [Stretch("noisy", start, stop) for start, stop in spans.tolist()]


def has_clipped_peaks(signal: np.ndarray, peaks: np.ndarray, fs: float) -> bool:
    """Whether many beats have a flat top at the signal's very largest or smallest value."""
    radius = max(round(0.03 * fs), 2)
    near = signal.take(peaks[:, None] + np.arange(-radius, radius + 1), mode="clip")
    rails = [rail for rail in (signal.min(), signal.max()) if rail != np.median(signal[::97])]
    flat_tops = np.isin(near, rails).sum(axis=1) >= max(0.012 * fs, 2)
    return bool(flat_tops.sum() >= max(3, len(peaks) / 20))

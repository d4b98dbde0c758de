"""From a column of time stamps to a steady step, and each row's place in time.

Stamps may be rounded, jittery, or shared by a packet of rows. Their unit does not matter here.
"""

from dataclasses import dataclass

import numpy as np

QUANTILE_SAMPLES = 200_000
KNOT_ROWS = 32
LARGEST_PACKET = 300
DRIFT_STEPS = 12  # How far rows may stray from a steady clock before they are resampled.
SAMPLES_AT_ONCE = 2**20


class BrokenClock(Exception):
    """The stamps are of no use. The text completes "The time column …"."""


@dataclass(frozen=True, eq=False)
class Timeline:
    """`skipped[i]` samples are absent before row `after_gap[i]`.

    `knots`, if the rows are not evenly spaced, pairs places among the samples with true places.
    """

    step: float
    after_gap: np.ndarray
    skipped: np.ndarray
    knots: tuple[np.ndarray, np.ndarray] | None

    def place(self, rows: np.ndarray) -> np.ndarray:
        """The rows on a steady clock, with NaN in the gaps."""
        signal = rows
        if len(self.after_gap):
            signal = np.insert(rows, np.repeat(self.after_gap, self.skipped.astype(int)), np.nan)
        if self.knots is None:
            return signal
        placed, true = self.knots
        even = np.empty(len(signal) + round(true[-1] - placed[-1]), dtype=signal.dtype)
        for first in range(0, len(even), SAMPLES_AT_ONCE):
            wanted = np.arange(first, min(first + SAMPLES_AT_ONCE, len(even)))
            source = np.clip(wanted + np.interp(wanted, true, placed - true), 0, len(signal) - 1)
            left = np.minimum(source.astype(int), len(signal) - 2)
            even[wanted] = signal[left] + (source - left) * (signal[left + 1] - signal[left])
        return even


def unwrap_clock(seconds: np.ndarray) -> None:
    """Carry a time of day past midnight, and one without hours past the hour, in place."""
    drops = np.flatnonzero(seconds[1:] < seconds[:-1] - 3590)[:100] + 1
    for row, fall in zip(drops, seconds[drops - 1] - seconds[drops], strict=True):
        periods = [period for period in (3600, 43_200) if 0 < period - fall < 10]
        seconds[row:] += periods[0] if periods else 86_400 if 43_200 < fall < 86_400 else 0


def read_timeline(stamps: np.ndarray) -> Timeline:
    """The timeline of these stamps, of which some may be NaN."""
    rows = None  # The row of each stamp in use. None stands for all, which saves much memory.
    if not np.isfinite(stamps).all() or (stamps[1:] == stamps[:-1]).any():
        known = np.isfinite(stamps)
        known[1:] &= stamps[1:] != stamps[:-1]
        rows = np.flatnonzero(known)
        if len(rows) > 3 and rows[1] - rows[0] < rows[2] - rows[1]:
            rows = rows[1:]  # The recording began partway through its first stamp.
        stamps = stamps[rows]
    steps = np.diff(stamps)
    if len(steps) < 2 or not (steps > 0).any():
        raise BrokenClock("does not advance")
    usual, longest = _usual_and_longest(steps)
    gaps = np.flatnonzero(steps > longest)
    in_bursts = len(gaps) >= max(10, len(steps) / LARGEST_PACKET)
    if in_bursts and np.median(steps[gaps]) * len(gaps) > 2 * usual * len(steps):
        # Stamped on arrival: only the first stamp of each burst says anything.
        rows, stamps = _at(rows, gaps + 1), stamps[gaps + 1]
        steps = np.diff(stamps)
        usual, longest = _usual_and_longest(steps)
        gaps = np.flatnonzero(steps > longest)
    if steps.min() < -3 * longest or stamps[-1] <= stamps[0]:
        row = int(_at(rows, np.array([steps.argmin() + 1]))[0]) + 1
        raise BrokenClock(f"runs backwards at row {row:,} of the samples")

    first, last = _at(rows, np.array([0, len(steps)]))
    after_gap = _at(rows, gaps + 1)
    rows_in_gap = after_gap - _at(rows, gaps)
    step = (stamps[-1] - stamps[0] - steps[gaps].sum()) / (last - first - rows_in_gap.sum())
    if not 0 < step < np.inf:
        raise BrokenClock("does not advance")
    skipped = np.maximum(np.rint(steps[gaps] / step) - rows_in_gap, 0)

    picked = np.arange(0, len(stamps), max(1, round(KNOT_ROWS * len(steps) / (last - first))))
    before = np.r_[0, np.cumsum(skipped)][np.searchsorted(gaps, picked)]
    placed = _at(rows, picked) + before
    true = np.maximum.accumulate(first + (stamps[picked] - stamps[0]) / step)
    uneven = np.ptp(true - placed) > max(DRIFT_STEPS, 1.5 * longest / step)
    return Timeline(float(step), after_gap, skipped, (placed, true) if uneven else None)


def _at(rows: np.ndarray | None, places: np.ndarray) -> np.ndarray:
    return places if rows is None else rows[places]


def _usual_and_longest(steps: np.ndarray) -> tuple[float, float]:
    """The usual step, and the longest that is no gap. Short steps show how much stamps jitter."""
    some = steps
    if len(steps) > QUANTILE_SAMPLES:
        some = np.r_[np.random.default_rng(0).choice(steps, QUANTILE_SAMPLES), steps.max()]
    if not (some > 0).any():
        raise BrokenClock("does not advance")
    short, usual, long = np.quantile(some[some > 0], [0.01, 0.5, 0.9], method="lower")
    return usual, max(1.55 * long, usual + 3 * (usual - short))

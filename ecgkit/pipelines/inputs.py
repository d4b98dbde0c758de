"""One lead of any rate, in the two forms that features read: cut beats, and lesson 11's context."""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.signal import resample_poly

from ecgkit.beats import Beats, cut_passage, rr_intervals, scale, segment
from ecgkit.beats.filters import apply_filter
from ecgkit.beats.passages import passage_spans
from ecgkit.beats.windows import RATE, Window, window_bounds
from ecgkit.data import is_simulated
from ecgkit.features.context import context_features


class Cut(NamedTuple):
    """How beats are made of a signal. Every signal is first brought to 360 Hz."""

    window: Window
    filter: str
    scaling: str


class Lead(NamedTuple):
    """A signal without gaps, and the sample of each beat."""

    signal: np.ndarray
    fs: float
    peaks: np.ndarray


def without_gaps(signal: np.ndarray) -> np.ndarray:
    """The signal with a straight line across whatever is missing."""
    known = np.flatnonzero(np.isfinite(signal))
    if len(known) < len(signal):
        signal = np.interp(np.arange(len(signal)), known, signal[known])
    return np.asarray(signal, dtype=np.float32)


def at_rate(signal: np.ndarray, fs: float, rate: float) -> tuple[np.ndarray, float]:
    """The signal at about this rate, and how many new samples there are to one old."""
    ratio = Fraction(rate / fs).limit_denominator(1000)
    if ratio != 1:
        level = np.median(signal)  # An offset would come through as a ripple.
        signal = resample_poly(signal - level, *ratio.as_integer_ratio(), padtype="edge") + level
    return signal, float(ratio)


class Inputs:
    """Each form is made when a feature first asks for it."""

    def __init__(self, name: str, read: Callable[[], Lead], cut: Cut) -> None:
        self.name, self.cut, self._read = name, cut, read

    @cached_property
    def lead(self) -> Lead:
        return self._read()

    def filtered(self) -> dict[str, np.ndarray]:
        """The filtered `signal` and its `peaks` at 360 Hz, and the intervals `rr`."""
        original, fs, peaks = self.lead
        signal, ratio = at_rate(original, fs, RATE)
        return {
            "signal": apply_filter(signal, RATE, self.cut.filter).astype(np.float32),
            "peaks": np.rint(peaks * ratio).astype(np.int64).clip(0, len(signal) - 1),
            "rr": np.maximum(rr_intervals(peaks, fs), 1 / fs).astype(np.float32),
        }

    def cut_beats(self) -> Beats:
        made, (window, _, scaling) = self.filtered(), self.cut
        x, hidden = segment(made["signal"], made["peaks"], window), np.full(len(made["rr"]), "")
        columns = scale(x, scaling), hidden, hidden, np.full(len(x), self.name), made["peaks"]
        return Beats(*columns, made["rr"], RATE, window_bounds(window)[0], scaling, is_simulated())

    @cached_property
    def beats(self) -> Beats:
        """Without their labels, which no feature may see."""
        return self.cut_beats()

    def context(self) -> np.ndarray:
        signal, fs, peaks = self.lead
        passages = (cut_passage(signal, fs, peaks[span]) for span in passage_spans(len(peaks)))
        return np.vstack([context_features(passage) for passage in passages])

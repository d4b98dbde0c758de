"""From any recording to passages of beats, with what was wrong on the way."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ecgkit.analysis.quality import (
    Stretch,
    bridged,
    dead_stretches,
    has_clipped_peaks,
    joined_spans,
    noisy_stretches,
)
from ecgkit.beats.detector import REFRACTORY_SECONDS, find_beats
from ecgkit.beats.passages import Passage, cut_passage, passage_spans
from ecgkit.beats.peaks import SHORTEST_SECONDS
from ecgkit.errors import EcgkitError
from ecgkit.readers.limits import require_rate

LOWEST_TESTED_RATE = 100
POSSIBLE_BEATS_PER_MINUTE = (28, 220)
SLOW_MOTION = 3
FEW_BEATS = 20
HARMLESS_GAP_SECONDS = 0.03  # Shorter than a QRS complex, so the beat is still there to see.
GAP_MARGIN_SECONDS = 0.08


@dataclass(frozen=True, eq=False)
class Survey:
    """A signal with its gaps bridged, its beats, and its bad stretches."""

    signal: np.ndarray
    fs: float
    peaks: np.ndarray
    stretches: list[Stretch]
    gaps: np.ndarray

    def passages(self) -> Iterator[Passage]:
        """All beats, in order."""
        # An interval across a gap is unknown, not long.
        after_gap = np.diff(np.searchsorted(self.gaps[:, 0], self.peaks), prepend=0) > 0
        for span in passage_spans(len(self.peaks)):
            passage = cut_passage(self.signal, self.fs, self.peaks[span])
            if not after_gap[span].all():
                passage.rr[after_gap[span]] = np.median(passage.rr[~after_gap[span]])
            yield passage

    def _heart_rate(self) -> float:
        peaks = self.peaks
        if np.median(np.diff(peaks)) < 2 * REFRACTORY_SECONDS * self.fs:
            # The detector may have skipped beats that came impossibly fast. Look in slow motion.
            part = self.signal[peaks[0] : peaks[0] + round(60 * self.fs)]
            slowed = find_beats(part, self.fs / SLOW_MOTION) if len(part) > self.fs else peaks
            peaks = slowed if len(slowed) > 1 else peaks
        return 60 * self.fs / max(float(np.median(np.diff(peaks))), 1)

    def warnings(self) -> list[str]:
        """What should lower the reader's trust in the labels."""
        said = []
        if len(self.peaks) > 1:
            rate = self._heart_rate()
            if not POSSIBLE_BEATS_PER_MINUTE[0] <= rate <= POSSIBLE_BEATS_PER_MINUTE[1]:
                said.append(
                    f"At {self.fs:g} Hz the heart rate is {rate:.0f} a minute, which is hardly "
                    "possible. Check the sampling rate, and give the right one with --fs."
                )
        if len(self.peaks) < FEW_BEATS:
            said.append(
                f"With {len(self.peaks)} beat(s) there is little to compare a beat with, so the "
                "labels are unreliable. Record 30 seconds or more."
            )
        if self.fs < LOWEST_TESTED_RATE:
            said.append(
                f"The model was tested from {LOWEST_TESTED_RATE} Hz up, not at {self.fs:g} Hz."
            )
        if has_clipped_peaks(self.signal, self.peaks, self.fs):
            said.append("The peaks of many beats are clipped. Record with less gain if you can.")
        return said


def survey(signal: np.ndarray, fs: float, peaks: np.ndarray | None = None) -> Survey:
    """Find the bad stretches and, unless `peaks` gives them, the beats. Refuse what is no ECG."""
    require_rate(fs)
    if len(signal) < SHORTEST_SECONDS * fs:
        raise EcgkitError(
            f"The signal lasts {len(signal) / fs:.2f} s at {fs:g} Hz: under two seconds. "
            "Check the rate (--fs), or record 30 seconds or more."
        )
    dead = dead_stretches(signal, fs)
    spans, filled = joined_spans(dead), bridged(signal, dead)
    lengths = spans[:, 1] - spans[:, 0]
    between = np.r_[0, spans[lengths >= SHORTEST_SECONDS * fs].ravel(), len(signal)].reshape(-1, 2)
    live = [(a, b) for a, b in between.tolist() if b - a >= SHORTEST_SECONDS * fs]
    if not live or len(signal) - lengths.sum() < SHORTEST_SECONDS * fs:
        raise EcgkitError(
            "The signal is a flat line or missing, without two seconds of ECG in a row. "
            "Choose another column with --lead, or check the electrodes and record again."
        )
    gaps = spans[lengths > HARMLESS_GAP_SECONDS * fs]
    noisy = [found for a, b in live for found in noisy_stretches(filled[a:b], fs, a)]
    if peaks is None:
        peaks = _outside(
            np.concatenate([a + find_beats(filled[a:b], fs) for a, b in live]), gaps, fs
        )
        if len(peaks) == 0 or (
            _is_all_noise(noisy, live, fs) and not _is_only_fast(filled[slice(*live[0])], fs)
        ):
            raise EcgkitError(
                f"No heartbeats were found: at {fs:g} Hz nothing stands out of the signal. "
                "Check the rate (--fs), and that the column (--lead) holds an ECG."
            )
    return Survey(filled, fs, peaks, sorted(dead + noisy, key=lambda found: found.start), gaps)


def _is_all_noise(noisy: list[Stretch], live: list[tuple[int, int]], fs: float) -> bool:
    noise = sum(stop - start for _, start, stop in noisy)
    clear = sum(stop - start for start, stop in live) - noise
    # A filter's start and end, or chance, can make a few windows of noise look clear.
    return clear < noise and clear < 9 * fs + 0.02 * noise


def _is_only_fast(signal: np.ndarray, fs: float) -> bool:
    """Beats with no rest between them pass for noise. In slow motion they stand out again."""
    part = signal[: round(60 * fs)]
    noise = sum(stop - start for _, start, stop in noisy_stretches(part, fs / SLOW_MOTION))
    steps = np.diff(part).astype(float)
    is_spiky = np.mean(steps**4) > 4 * np.mean(steps**2) ** 2  # A sine gives 1.5, and noise 3.
    return bool(is_spiky and noise < len(part) / 4)


def _outside(peaks: np.ndarray, gaps: np.ndarray, fs: float) -> np.ndarray:
    margin = GAP_MARGIN_SECONDS * fs
    begun = np.searchsorted(gaps[:, 0] - margin, peaks)
    return np.asarray(peaks[begun == np.searchsorted(gaps[:, 1] + margin, peaks)])

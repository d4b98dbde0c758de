"""From any recording to passages of beats, with what was wrong on the way."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ecgkit.analysis.detection import NamedLeads, SecondLead, detect
from ecgkit.analysis.lasting import flutter_spans
from ecgkit.analysis.notes import FLUTTER
from ecgkit.analysis.quality import (
    GAPS,
    Stretch,
    beatless_stretches,
    bridged,
    dead_stretches,
    has_clipped_peaks,
    joined_spans,
    noisy_stretches,
)
from ecgkit.beats.passages import Passage, cut_passage, passage_spans
from ecgkit.beats.peaks import SHORTEST_SECONDS
from ecgkit.errors import EcgkitError
from ecgkit.readers.limits import require_rate

LOWEST_TESTED_RATE = 100
LEAST_CLEAR = 3  # Seconds. Chance can make a moment of noise look clear.
HARMLESS_GAP_SECONDS = 0.03  # Shorter than a QRS complex, so the beat is still there to see.
GAP_MARGIN_SECONDS = 0.08
MOST_LOST = 0.05  # The share of a passage's beats that a second lead may lack.


@dataclass(frozen=True, eq=False)
class Survey:
    """A signal with its gaps bridged, its beats, its bad stretches, and the leads that helped."""

    signal: np.ndarray
    fs: float
    peaks: np.ndarray
    stretches: list[Stretch]
    gaps: np.ndarray
    helpers: tuple[str, ...]
    second: SecondLead | None

    def passages_by_lead(self) -> Iterator[list[Passage]]:
        """All beats, in order: in the main lead, and in the second unless that has many gaps."""
        # An interval across a gap is unknown, not long.
        after_gap = np.diff(np.searchsorted(self.gaps[:, 0], self.peaks), prepend=0) > 0
        for span in passage_spans(len(self.peaks)):
            peaks = self.peaks[span]
            leads = [cut_passage(self.signal, self.fs, peaks), *self._in_second_lead(peaks)]
            for lead in leads if not after_gap[span].all() else ():
                lead.rr[after_gap[span]] = np.median(lead.rr[~after_gap[span]])
            yield leads

    def _in_second_lead(self, peaks: np.ndarray) -> list[Passage]:
        if self.second is None:
            return []
        is_lost = ~np.isin(peaks, _outside(peaks, self.second.dead, GAP_MARGIN_SECONDS * self.fs))
        if is_lost.mean() > MOST_LOST:
            return []
        passage = cut_passage(self.second.signal, self.fs, peaks)
        if is_lost.any():  # A straight line would look like a very odd beat.
            passage.waves[is_lost] = np.median(passage.waves, axis=0)
        return [passage]

    def warnings(self) -> list[str]:
        """What in the signal should lower the reader's trust in the labels."""
        said = []
        if self.fs < LOWEST_TESTED_RATE:
            said.append(
                f"The model was tested from {LOWEST_TESTED_RATE} Hz up, not at {self.fs:g} Hz."
            )
        if has_clipped_peaks(self.signal, self.peaks, self.fs):
            said.append("The peaks of many beats are clipped. Record with less gain if you can.")
        return said


def survey(
    signal: np.ndarray,
    fs: float,
    peaks: np.ndarray | None = None,
    others: NamedLeads = (),
) -> Survey:
    """Find the bad stretches and, unless `peaks` gives them, the beats. Refuse what is no ECG.

    `others` are further leads, by name. Those that show the same heart help to find the beats.
    """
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
    if min(np.diff(between).max(), len(signal) - lengths.sum()) < SHORTEST_SECONDS * fs:
        raise EcgkitError(
            "The signal is a flat line or missing, without two seconds of ECG in a row. "
            "Choose another column with --lead, or check the electrodes and record again."
        )
    gaps = spans[lengths > HARMLESS_GAP_SECONDS * fs]
    live = len(signal) - lengths.sum()
    found, own, speed, helpers, second = detect(filled, fs, live / len(signal), others)
    found = _outside(found, gaps, GAP_MARGIN_SECONDS * fs)
    beatless = beatless_stretches(filled, fs * min(speed, 1), found, dead)
    noisy = noisy_stretches(own, len(signal), dead + beatless)
    stretches = sorted(dead + beatless + noisy, key=lambda one: one.start)
    if peaks is not None:
        return Survey(filled, fs, peaks, stretches, gaps, (), second)
    is_mostly_empty = sum(stop - start for _, start, stop in beatless) > live / 2
    if len(found) == 0 or (is_mostly_empty and own.clear_share * len(signal) < LEAST_CLEAR * fs):
        if len(flutter_spans(filled, fs, found[:0], beatless)):
            raise EcgkitError(
                f"No heartbeats were found: at {fs:g} Hz the signal has large, fast waves and no "
                f"clear beats. {FLUTTER} If it is a person's ECG, show it to a doctor at once. "
                "Otherwise check the rate (--fs) and the column (--lead)."
            )
        raise EcgkitError(
            f"No heartbeats were found: at {fs:g} Hz nothing in the signal looks like an ECG. "
            "Check the rate (--fs), and that the column (--lead) holds an ECG."
        )
    spans = joined_spans([one for one in stretches if one.kind in GAPS])
    gaps = spans[spans[:, 1] - spans[:, 0] > HARMLESS_GAP_SECONDS * fs]
    return Survey(filled, fs, found, stretches, gaps, helpers, second)


def _outside(peaks: np.ndarray, gaps: np.ndarray, margin: float) -> np.ndarray:
    begun = np.searchsorted(gaps[:, 0] - margin, peaks)
    return np.asarray(peaks[begun == np.searchsorted(gaps[:, 1] + margin, peaks)])

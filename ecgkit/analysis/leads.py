"""Which of a file's leads to label, and which others help to find its beats."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from ecgkit.analysis.detection import weigh_with_gaps
from ecgkit.analysis.quality import bridged, dead_stretches
from ecgkit.beats.filters import bandpass
from ecgkit.errors import EcgkitError
from ecgkit.readers import Recording, read_recording

EXCERPTS, EXCERPT_SECONDS = 8, 20
# A lead with this share of clear ECG is kept. One that is named an ECG gets more patience.
GOOD, POOR = 0.8, 0.2
BETTER = 0.3
PROMINENT = 12
# Each lead is read on its own, so a long file gets fewer: three for 30 minutes, two beyond.
LEAD_SECONDS = 5500


def read_best_lead(path: Path, fs: float | None) -> Recording:
    """The lead with the likeliest name, unless its signal is no ECG and another's is."""
    first = read_recording(path, fs=fs)
    if not first.other_leads:
        return first
    share = _clear_share(first)
    if share >= (POOR if first.is_named_ecg else GOOD):
        return first
    best, least = first, share + BETTER
    for other in _read_each(path, fs, dict.fromkeys(first.like_leads + first.other_leads)):
        if (share := _clear_share(other)) > least:
            best, least = other, share
            if share >= GOOD:
                break
    if best is first:
        return first
    note = f"'{first.lead}' shows no clear ECG, so '{best.lead}' was read. Choose with --lead."
    return replace(best, warnings=(note, *best.warnings))


def helping_leads(
    path: Path, fs: float | None, main: Recording
) -> Iterator[tuple[str, np.ndarray]]:
    """Other leads on the same clock, by name. One at a time is in memory."""
    count = min(max(int(LEAD_SECONDS / main.duration) - 1, 1), len(main.like_leads))
    # Spread over the list, since neighbouring leads see much the same.
    names = [
        main.like_leads[(2 * n + 1) * len(main.like_leads) // (2 * count)] for n in range(count)
    ]
    for other in _read_each(path, fs, names):
        if other.fs == main.fs and len(other.signal) == len(main.signal):
            yield other.lead, other.signal


def _read_each(path: Path, fs: float | None, names: Iterable[str]) -> Iterator[Recording]:
    for name in names:
        with suppress(EcgkitError):  # Such as a channel too slow for an ECG. It was not asked for.
            yield read_recording(path, fs=fs, lead=name)


def _clear_share(recording: Recording) -> float:
    signal, fs = recording.signal, recording.fs
    length = round(EXCERPT_SECONDS * fs)
    count = min(len(signal) // length + 1, EXCERPTS)
    starts = np.linspace(0, max(len(signal) - length, 0), count).astype(int)
    parts = [signal[start : start + length] for start in starts]
    parts = [part for part in parts if len(part) >= fs]
    shares = [weigh_with_gaps(part, fs).clear_share for part in parts]
    if not recording.is_named_ecg:  # The heart shows faintly in many signals, such as an EEG.
        shares = [share * _prominence(part, fs) for share, part in zip(shares, parts, strict=True)]
    return sum(shares) / count


def _prominence(signal: np.ndarray, fs: float) -> float:
    """Up to 1, for QRS complexes that stand far above the rest of their band."""
    size = np.abs(bandpass(bridged(signal, dead_stretches(signal, fs)), fs, 5, 20))
    usual, tall = np.percentile(size, [50, 99])
    return float(min(tall / (PROMINENT * usual + np.finfo(float).tiny), 1))

"""A beat, measured against its own recording. No label is read, so give all of a record's beats."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import median_filter

from ecgkit.beats import Beats
from ecgkit.beats.passages import RR_LIMITS
from ecgkit.beats.windows import rr_ratios
from ecgkit.features.rhythm import irregularity_features, timing_features

NEARBY = 61  # Beats: about a minute.
LEAST_UNEVEN = 0.02  # Or a paced rhythm would make one sample's jitter a surprise.
BLOCK, MARGIN = 64, 96  # Each block of beats shares the median of itself and of two margins.
RHYTHM_COLUMNS = 23


def against_own_recording(beats: Beats) -> Beats:
    """How far each beat is from its record's median beat, in units of that beat's height.

    The sign is dropped, since it is a matter of the patient's lead.
    """
    x = np.empty_like(beats.x)
    for name in np.unique(beats.records):
        own = beats.records == name
        typical = np.median(beats.x[own], axis=0)
        x[own] = (beats.x[own] - typical) / (np.ptp(typical) or 1)
    return replace(beats, x=np.abs(x))


def against_nearby_beats(x: np.ndarray) -> np.ndarray:
    """How far each of one record's beats is from the median of about 250 beats around it.

    The shape of a normal beat drifts over half an hour. arcsinh shrinks the large differences, so
    that a faint V beat and a huge one look alike.
    """
    difference = np.empty_like(x)
    for start in range(0, len(x), BLOCK):
        typical = np.median(x[max(start - MARGIN, 0) : start + BLOCK + MARGIN], axis=0)
        difference[start : start + BLOCK] = x[start : start + BLOCK] - typical
    return np.asarray(np.arcsinh(10 * np.abs(difference) / (np.ptp(np.median(x, axis=0)) or 1)) / 5)


def with_rhythm(beats: Beats) -> Beats:
    """Consecutive beats, with lesson 11's features of the rhythm as more columns of `rr`."""
    rr = beats.rr[:, 0].clip(*RR_LIMITS)
    columns = [beats.rr, timing_features(rr), irregularity_features(rr)]
    return replace(beats, rr=np.hstack(columns, dtype=np.float32))


def with_steadiness(beats: Beats) -> Beats:
    """Three more columns of `rr`, from the beats nearby: how early, how late the next, how uneven.

    In fibrillation every beat looks early or late, so the first two count for less there.
    """
    more = np.empty((len(beats), 3), np.float32)
    for name in np.unique(beats.records):
        own = np.flatnonzero(beats.records == name)
        own = own[np.argsort(beats.samples[own])]
        before, after = np.log(beats.rr[own, :2]).T
        usual = median_filter(before, NEARBY, mode="reflect")
        uneven = median_filter(np.abs(after - before), NEARBY, mode="reflect") + LEAST_UNEVEN
        surprise = np.arcsinh(np.column_stack([before - usual, after - usual]) / uneven[:, None])
        more[own] = np.column_stack([surprise, np.log(uneven)])
    return replace(beats, rr=np.hstack([beats.rr, more]))


def timing(beats: Beats) -> np.ndarray:
    """The four RR ratios, and any columns that `with_steadiness` and `with_rhythm` have added."""
    return np.hstack([rr_ratios(beats.rr[:, :4]), beats.rr[:, 4:]])


def at_each_step(table: np.ndarray, channels: int, more: np.ndarray) -> np.ndarray:
    """Rows that are sequences of steps with this many channels, with `more` added to every step."""
    steps = np.pad(table, ((0, 0), (0, -table.shape[1] % channels))).reshape(
        len(table), -1, channels
    )
    repeated = np.repeat(more[:, None], steps.shape[1], axis=1)
    return np.concatenate([steps, repeated], axis=2).reshape(len(table), -1)

"""The detector's evidence for a user's recording, whose rate may be wrong and leads unrelated."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from ecgkit.analysis.quality import bridged, dead_stretches, joined_spans
from ecgkit.beats.detector import on_tips
from ecgkit.beats.detector.evidence import Evidence, joined, weigh_lead
from ecgkit.beats.detector.stored import shipped_detector
from ecgkit.beats.peaks import match_peaks

POSSIBLE_BEATS_PER_MINUTE = (28, 220)
OTHER_SPEEDS = (1 / 3, 1 / 8, 3)
AGREEMENT = 0.8  # The share of one lead's sure beats that the other must have too.
LEAST_CLEAR_SECOND = 0.5  # A lead that is mostly noise would only mislead the labels.
NamedLeads = Iterable[tuple[str, np.ndarray]]


class SecondLead(NamedTuple):
    """The clearest other lead, with its `dead` spans bridged."""

    name: str
    signal: np.ndarray
    dead: np.ndarray
    clear_share: float


class Detection(NamedTuple):
    """`own` is the main lead's evidence, at `speed` times the stated rate."""

    peaks: np.ndarray
    own: Evidence
    speed: float
    helpers: tuple[str, ...]
    second: SecondLead | None


def detect(signal: np.ndarray, fs: float, live_share: float, others: NamedLeads) -> Detection:
    """The beats of a signal without gaps. Those of `others` that show the same heart help."""
    speed, own = _at_a_likely_speed(signal, fs, live_share)
    helpers: list[str] = []
    second: SecondLead | None = None

    def helping() -> Iterator[Evidence]:
        nonlocal second
        for name, samples in others:
            dead = dead_stretches(samples, fs * speed)
            filled = bridged(samples, dead)
            if _is_same_heart(own, lead := weigh_lead(filled, fs * speed, shipped_detector())):
                helpers.append(name)
                if (clear := lead.clear_share) > (
                    second.clear_share if second else LEAST_CLEAR_SECOND
                ):
                    second = SecondLead(name, filled, joined_spans(dead), clear)
                yield lead

    evidence = joined(chain([own], helping()))
    peaks = on_tips(signal, fs * speed, evidence.samples(evidence.steps))
    return Detection(peaks, own, speed, tuple(helpers), second)


def weigh_with_gaps(signal: np.ndarray, fs: float) -> Evidence:
    return weigh_lead(bridged(signal, dead_stretches(signal, fs)), fs, shipped_detector())


def heart_rate(peaks: np.ndarray, fs: float) -> float:
    return 60 * fs / max(float(np.median(np.diff(peaks))), 1)


def is_possible(peaks: np.ndarray, fs: float) -> bool:
    """Whether a heart can beat at this rate."""
    slowest, fastest = POSSIBLE_BEATS_PER_MINUTE
    return len(peaks) < 2 or slowest <= heart_rate(peaks, fs) <= fastest


def _at_a_likely_speed(signal: np.ndarray, fs: float, live_share: float) -> tuple[float, Evidence]:
    """With a rate that is far off, the beats show only in slow or fast motion."""
    weights = shipped_detector()
    evidence = weigh_lead(signal, fs, weights)
    if evidence.clear_share > 0.8 * live_share:
        return 1, evidence
    for speed in OTHER_SPEEDS:
        part = signal[: round(60 * fs * speed)]
        if len(part) > 5 * fs * speed:
            trial = weigh_lead(part, fs * speed, weights)
            if trial.clear_share > 0.9 and not is_possible(trial.samples(trial.steps), fs):
                return speed, weigh_lead(signal, fs * speed, weights)
    return 1, evidence


def _is_same_heart(one: Evidence, other: Evidence) -> bool:
    return any(
        len(match_peaks(a.sure_steps, b.steps, a.rate).reference) > AGREEMENT * len(a.sure_steps)
        for a, b in ((one, other), (other, one))
    )

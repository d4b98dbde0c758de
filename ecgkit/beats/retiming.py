"""Data augmentation: synthetic rhythms from a training patient's own beats.

Few recordings hold long runs, bigeminy, pauses or fibrillation, so a model would tie each of
these to the few people who have it. Re-timing gives every training patient all of them.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ecgkit.beats.passages import RR_LIMITS, WAVE_TIME, Passage

# A stretch of rhythm: each beat's kind, and its interval as a multiple of the normal one.
# `coupling` is that multiple for a premature beat: its coupling interval.
# The kinds are N, S, V, and "f" and "w" for a normal beat during fibrillation and flutter.
Episode = list[tuple[str, float]]
Generator = np.random.Generator
FAST_RR = 0.55
BEFORE_QRS = np.clip((-0.055 - WAVE_TIME) / 0.03, 0, 1)


class Retimed(NamedTuple):
    """A synthetic rhythm in each lead. `fibrillating` is 1, 0, or NaN where it is left open."""

    leads: list[Passage]
    labels: np.ndarray
    fibrillating: np.ndarray


def _steady(rng: Generator, coupling: float, normal_rr: float) -> Episode:
    return [("N", 1.0)] * rng.integers(2, 60)


def _effort(rng: Generator, coupling: float, normal_rr: float) -> Episode:
    """The normal rhythm speeds up and slows down again, gradually where a run starts abruptly."""
    rise, fall = (np.sin(np.linspace(0, np.pi / 2, n)) ** 2 for n in rng.geometric(0.08, 2) + 3)
    swell = np.concatenate([rise, np.ones(rng.geometric(0.04)), fall[::-1]])
    return [("N", interval) for interval in 1 - rng.uniform(0.1, 0.4) * swell]


def _repeating(rng: Generator, coupling: float, normal_rr: float) -> Episode:
    """Single premature beats, bigeminy or trigeminy."""
    kind = str(rng.choice(["S", "S", "V"]))
    pause = 2 - coupling if kind == "V" else 1 + (1 - coupling) * rng.uniform(0, 0.8)
    cycle = [(kind, coupling), ("N", pause)] + [("N", 1.0)] * int(rng.choice([0, 0, 1, 2]))
    return cycle * int(rng.choice([1, 1, 1, 4, 12, 50]))


def _mild_bigeminy(rng: Generator, coupling: float, normal_rr: float) -> Episode:
    """Every second beat is only slightly premature. That it keeps happening gives it away."""
    short = rng.uniform(0.85, 1)
    return [("S", short), ("N", short / rng.uniform(0.72, 0.9))] * rng.integers(8, 60)


def _run(rng: Generator, coupling: float, normal_rr: float) -> Episode:
    kind = str(rng.choice(["S", "S", "S", "V"]))
    interval = min(coupling, 0.8) * rng.uniform(0.85, 1)
    # Annotators call a lasting rhythm S only if it is fast.
    longest = 80 if kind == "S" and interval * normal_rr < FAST_RR else 12
    run = [(kind, interval)] * int(np.exp(rng.uniform(np.log(2), np.log(longest))))
    return [*run, ("N", rng.uniform(1, 1.5))]


def _repeated_runs(rng: Generator, coupling: float, normal_rr: float) -> Episode:
    """Short runs keep returning, so that the normal beats are the minority."""
    beats: Episode = []
    longest = rng.integers(2, 8)
    for _ in range(rng.integers(8, 70)):
        beats += [("S", min(coupling, 0.8))] * rng.integers(1, longest + 1)
        beats += [("N", rng.uniform(1, 1.3))] + [("N", 1.0)] * int(rng.choice([0, 0, 1, 2]))
    return beats


def _pauses(rng: Generator, coupling: float, normal_rr: float) -> Episode:
    """Dropped beats. What follows a pause looks premature by comparison, and is normal."""
    return [("N", rng.uniform(1.4, 2.2)), *[("N", 1.0)] * rng.integers(1, 8)] * rng.integers(1, 5)


def _fibrillation(rng: Generator, coupling: float, normal_rr: float) -> Episode:
    spread = rng.uniform(0.12, 0.28)
    intervals = rng.lognormal(np.log(rng.uniform(0.45, 1)), spread, rng.integers(40, 200))
    return [("f", interval) for interval in intervals]


def _flutter(rng: Generator, coupling: float, normal_rr: float) -> Episode:
    """The atria beat fast and steadily, and every second, third or fourth wave gets through.

    That can look like a long run of S beats, but annotators call it N.
    """
    cycle, steadiness = rng.uniform(0.19, 0.26) / normal_rr, float(rng.choice([0.3, 0.7, 0.97]))
    ratios = 2 + rng.choice(3, rng.integers(50, 200), p=[steadiness, *[(1 - steadiness) / 2] * 2])
    return [("w", cycle * ratio) for ratio in ratios]


EPISODES: tuple[Callable[[Generator, float, float], Episode], ...] = (
    _steady,
    _effort,
    _repeating,
    _mild_bigeminy,
    _run,
    _repeated_runs,
    _pauses,
    _fibrillation,
    _flutter,
)
EPISODE_WEIGHTS = np.array([0.8, 0.15, 0.4, 0.08, 0.45, 0.05, 0.15, 0.09, 0.06])


def retime(passage: Passage, labels: np.ndarray, rng: Generator) -> tuple[Passage, np.ndarray]:
    """Rearrange a passage's beats into a random new rhythm, for data augmentation.

    The new rhythm mixes normal stretches with premature beats, bigeminy, runs, pauses, atrial
    fibrillation and flutter. V beats are always copies of the passage's own. S beats are its own,
    or normal beats with a changed P wave. A passage with fewer than 20 normal beats is returned
    unchanged.

    Parameters
    ----------
    passage
        Consecutive beats, from `cut_passage`.
    labels
        An array with the AAMI class of each beat, of shape (n_beats,).
    rng
        The random generator, such as `numpy.random.default_rng(0)`.

    Returns
    -------
    passage : Passage
        A new passage with the same number of beats. It has `waves` and `rr`, but no `sharp`.
    labels : numpy.ndarray
        The class of each new beat: "N", "S" or "V".

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.beats import cut_passage, reference_beats, retime
    >>> from ecgkit.data import load_record
    >>> record = load_record("100")
    >>> peaks, labels = reference_beats(record)
    >>> passage = cut_passage(record.signal, record.fs, peaks[:60])
    >>> augmented, new_labels = retime(passage, labels[:60], np.random.default_rng(0))
    >>> augmented.waves.shape, new_labels.shape
    ((60, 100), (60,))
    """
    [augmented], truth, _ = retime_leads([passage], labels, rng)
    return augmented, truth


def retime_leads(
    leads: Sequence[Passage], labels: np.ndarray, rng: Generator, fibrillating: bool = False
) -> Retimed:
    """The same for several leads of one passage. `fibrillating` makes all of it fibrillation."""
    normal = np.flatnonzero(labels == "N")
    if len(normal) < 20:
        return Retimed(list(leads), labels, np.full(len(labels), np.nan))
    if fibrillating:
        kinds, rr = _lasting_fibrillation(len(labels), bool(np.any(labels == "V")), rng)
    else:
        kinds, rr = _rhythm(len(labels), float(np.median(leads[0].rr[normal])), rng)
    sources, is_synthetic = _beats_for(kinds, labels, rng)
    augmented, is_fibrillation, is_flutter = [], kinds == "f", kinds == "w"
    for lead in leads:
        t_wave = _t_wave(lead)
        alone = lead.waves - _t_wave_overlap(t_wave, lead.rr)
        waves, usual = alone[sources], np.median(alone[normal], axis=0)
        waves[is_synthetic] += BEFORE_QRS * (_ectopic_p_wave(usual, rng) - usual)
        waves[is_fibrillation] += BEFORE_QRS * (
            fibrillation_waves(is_fibrillation.sum(), rng) - usual
        )
        waves[is_flutter] += BEFORE_QRS * (_flutter_waves(is_flutter.sum(), rng) - usual)
        waves += _t_wave_overlap(t_wave, rr * rng.normal(1, 0.02, len(rr)))
        augmented.append(Passage(waves, rr))
    rhythm = np.where(is_flutter, np.nan, is_fibrillation | fibrillating)
    return Retimed(augmented, np.where(is_fibrillation | is_flutter, "N", kinds), rhythm)


def _beats_for(
    kinds: np.ndarray, labels: np.ndarray, rng: Generator
) -> tuple[np.ndarray, np.ndarray]:
    """The real beat that plays each part, and whether it is a normal one that stands in for S.

    If there is no real V beat, the V parts of `kinds` are changed to S.
    """
    if not np.any(labels == "V"):
        kinds[kinds == "V"] = "S"
    # Normal beats keep their order, and so their slow changes.
    sources = np.resize(np.flatnonzero(labels == "N"), len(kinds))
    is_synthetic = np.zeros(len(kinds), dtype=bool)
    for kind in ("S", "V"):
        wanted, own = kinds == kind, np.flatnonzero(labels == kind)
        if (len(own) >= 8 and rng.random() < 0.6) or (kind == "V" and len(own)):
            sources[wanted] = rng.choice(own, wanted.sum())
        else:
            is_synthetic |= wanted
    return sources, is_synthetic


def rearrange(
    labels: np.ndarray, normal_rr: float, length: int, rng: Generator
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A new rhythm of unchanged beats: each one's place in `labels`, its class and its interval."""
    kinds, rr = _rhythm(length, normal_rr, rng)
    order = rng.permutation(len(labels))
    sources, _ = _beats_for(kinds, labels[order], rng)
    return order[sources], np.where(np.isin(kinds, ["f", "w"]), "N", kinds), rr


def with_exercise(leads: Sequence[Passage], rng: Generator) -> list[Passage]:
    """The same beats, while the whole rhythm speeds up or slows down smoothly. No label changes."""
    old, beats = leads[0].rr, np.arange(len(leads[0]))
    fastest = np.clip(np.percentile(old, 60) / rng.uniform(0.33, 0.62), 1.15, 2.4)
    top = fastest if rng.random() < 0.85 else rng.uniform(0.6, 0.85)

    def rising(middle: float, length: float) -> np.ndarray:
        return 0.5 + 0.5 * np.sin(np.pi * np.clip((beats - middle) / length, -0.5, 0.5))

    middle, length = rng.uniform(0.05, 0.95) * len(old), np.exp(rng.uniform(*np.log([15, 200])))
    effort = rising(middle, length)
    if rng.random() < 0.3:
        effort *= 1 - rising(middle + length + rng.uniform(0, 80), length * rng.uniform(1, 2))
    effort = effort[:: rng.choice([1, 1, -1]), None]
    speed = top**effort
    rr = np.clip(old / speed[:, 0], 0.24, RR_LIMITS[1])
    if rng.random() < 0.25:  # As if the tape ran faster.
        return [Passage(waves_at(lead.waves, WAVE_TIME * speed), rr) for lead in leads]
    # In a real heart the QRS complex keeps its width, and the T wave comes closer than the P wave.
    qrs = WAVE_TIME.clip(-0.05, 0.05)
    closer = np.where(WAVE_TIME > 0, speed ** rng.uniform(0.3, 0.8), speed ** rng.uniform(0, 0.4))
    changed = []
    for lead in leads:
        t_wave = _t_wave(lead)
        alone = lead.waves - _t_wave_overlap(t_wave, old)
        growth = rng.normal(0, [0.4, 0.1, 0.12, 0.2, 0.4])  # From the P wave to the T wave.
        waves = waves_at(alone, qrs + (WAVE_TIME - qrs) * closer)
        waves *= 1 + effort * np.interp(WAVE_TIME, [-0.2, -0.06, 0, 0.08, 0.2], growth)
        since = 0.05 + (WAVE_TIME + rr[:, None] - 0.05) * closer[:, -1:]
        waves += np.interp(since, WAVE_TIME, t_wave, right=0) * (WAVE_TIME < -0.02)
        changed.append(Passage(waves, rr))
    return changed


def waves_at(waves: np.ndarray, times: np.ndarray) -> np.ndarray:
    """Each wave at other times than `WAVE_TIME`: one row of them for all waves, or one for each."""
    places = np.interp(times, WAVE_TIME, np.arange(len(WAVE_TIME))).astype(np.float32)
    left = np.minimum(places.astype(int), len(WAVE_TIME) - 2)
    rows = np.arange(len(waves))[:, None]
    before, after = (waves[:, at] if at.ndim == 1 else waves[rows, at] for at in (left, left + 1))
    return np.asarray(before + (places - left).astype(np.float32) * (after - before))


def _t_wave(lead: Passage) -> np.ndarray:
    """The usual beat, from those with time to end, faded out before the next P wave."""
    after = np.r_[lead.rr[1:], lead.rr[-1]]
    usual = np.median(lead.waves[after >= np.percentile(after, 60)], axis=0)
    end = np.clip(np.percentile(after, 80) - 0.21, 0.34, WAVE_TIME[-1])
    fading = np.clip((end - WAVE_TIME) / 0.08, 0, 1)
    return np.asarray((usual - np.interp(-0.07, WAVE_TIME, usual)) * fading)


def _t_wave_overlap(t_wave: np.ndarray, rr: np.ndarray) -> np.ndarray:
    """What the beat before leaves in each beat's wave. A premature beat rides on its T wave."""
    rest = np.interp(WAVE_TIME + rr[:, None], WAVE_TIME, t_wave, right=0) * (WAVE_TIME < -0.02)
    return np.asarray(rest, dtype=np.float32)


def _lasting_fibrillation(
    length: int, has_v: bool, rng: Generator
) -> tuple[np.ndarray, np.ndarray]:
    usual, deviation = rng.uniform(0.45, 1.15), rng.normal(size=length)
    if rng.random() < 0.5:  # Often the short intervals crowd together, and the long ones trail.
        deviation = (np.exp(0.4 * deviation) - 1.08) / 0.45
    rr = np.clip(usual * np.exp(rng.uniform(0.12, 0.3) * deviation), 0.28, 3)
    is_v = rng.random(length) < has_v * rng.choice([0, 0.02, 0.1])
    rr[is_v] = min(0.8 * usual, rng.uniform(0.4, 0.6)) * rng.normal(1, 0.06, is_v.sum())
    rr[np.roll(is_v, 1) & ~is_v] *= 1.2
    return np.where(is_v, "V", "f"), rr


def _rhythm(length: int, own_rr: float, rng: Generator) -> tuple[np.ndarray, np.ndarray]:
    normal_rr = own_rr * np.exp(rng.uniform(-0.15, 0.8) if rng.random() < 0.3 else 0)
    # The slower the heart, the earlier an extra beat can be.
    coupling = min(rng.uniform(0.6, 0.92), rng.uniform(0.55, 1.0) / normal_rr)
    probabilities = rng.dirichlet(2 * EPISODE_WEIGHTS)
    beats: Episode = []
    while len(beats) < length:
        episode = EPISODES[rng.choice(len(EPISODES), p=probabilities)]
        beats += episode(rng, coupling * rng.normal(1, 0.025), normal_rr)
    kinds, multiples = map(np.array, zip(*beats[:length], strict=True))
    phase = 2 * np.pi * np.cumsum(multiples) / rng.uniform(4, 12)
    breathing = rng.exponential(0.03) * np.sin(phase)
    jitter = rng.normal(0, rng.uniform(0.008, 0.035), length)
    return kinds, np.clip(normal_rr * multiples * np.exp(breathing + jitter), 0.24, RR_LIMITS[1])


def _ectopic_p_wave(usual: np.ndarray, rng: Generator) -> np.ndarray:
    """The patient's P wave as if from elsewhere in the atria: moved, and scaled or inverted."""
    moved = np.interp(WAVE_TIME + rng.normal(0, 0.02), WAVE_TIME, usual * BEFORE_QRS)
    return np.asarray(rng.triangular(-1, 1, 1.3) * moved)


def fibrillation_waves(count: int, rng: Generator) -> np.ndarray:
    """Rows of the small fibrillatory waves (f waves) of atrial fibrillation."""
    cycles = rng.uniform(4, 8, (count, 1)) * WAVE_TIME + rng.random((count, 1))
    return np.asarray(rng.uniform(0, 0.04) * np.sin(2 * np.pi * cycles))


def _flutter_waves(count: int, rng: Generator) -> np.ndarray:
    """Unlike those of fibrillation, they keep step with the beats."""
    cycles = rng.uniform(3.8, 5.2) * WAVE_TIME + rng.normal(rng.random(), 0.08, (count, 1))
    return np.asarray(rng.uniform(0.01, 0.12) * np.sin(2 * np.pi * cycles))

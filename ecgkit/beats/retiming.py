"""Made-up rhythms from a training patient's own beats.

Few recordings hold long runs, bigeminy, pauses or fibrillation, so a model would tie each of
these to the few people who have it. Re-timing gives every training patient all of them.
"""

from collections.abc import Callable

import numpy as np

from ecgkit.beats.passages import RR_LIMITS, WAVE_TIME, Passage

# A stretch of rhythm: each beat's kind, and its interval as a multiple of the normal one.
# The kinds are N, S, V, and "f" for a normal beat during fibrillation.
Episode = list[tuple[str, float]]
Generator = np.random.Generator
FAST_RR = 0.55
BEFORE_QRS = np.clip((-0.055 - WAVE_TIME) / 0.03, 0, 1)


def _steady(rng: Generator, early: float, normal_rr: float) -> Episode:
    return [("N", 1.0)] * rng.integers(2, 60)


def _effort(rng: Generator, early: float, normal_rr: float) -> Episode:
    """The normal rhythm speeds up and slows down again, gradually where a run starts abruptly."""
    rise, fall = (np.sin(np.linspace(0, np.pi / 2, n)) ** 2 for n in rng.geometric(0.08, 2) + 3)
    swell = np.concatenate([rise, np.ones(rng.geometric(0.04)), fall[::-1]])
    return [("N", interval) for interval in 1 - rng.uniform(0.1, 0.4) * swell]


def _repeating(rng: Generator, early: float, normal_rr: float) -> Episode:
    """Single early beats, bigeminy or trigeminy."""
    kind = str(rng.choice(["S", "S", "V"]))
    pause = 2 - early if kind == "V" else 1 + (1 - early) * rng.uniform(0, 0.8)
    cycle = [(kind, early), ("N", pause)] + [("N", 1.0)] * int(rng.choice([0, 0, 1, 2]))
    return cycle * int(rng.choice([1, 1, 1, 4, 12, 50]))


def _mild_bigeminy(rng: Generator, early: float, normal_rr: float) -> Episode:
    """Every second beat is only a little early. That it keeps happening gives it away."""
    short = rng.uniform(0.85, 1)
    return [("S", short), ("N", short / rng.uniform(0.72, 0.9))] * rng.integers(8, 60)


def _run(rng: Generator, early: float, normal_rr: float) -> Episode:
    kind = str(rng.choice(["S", "S", "S", "V"]))
    interval = min(early, 0.8) * rng.uniform(0.85, 1)
    # Annotators call a lasting rhythm S only if it is fast.
    longest = 80 if kind == "S" and interval * normal_rr < FAST_RR else 12
    run = [(kind, interval)] * int(np.exp(rng.uniform(np.log(2), np.log(longest))))
    return [*run, ("N", rng.uniform(1, 1.5))]


def _pauses(rng: Generator, early: float, normal_rr: float) -> Episode:
    """Dropped beats. What follows a pause looks early by comparison, and is normal."""
    return [("N", rng.uniform(1.4, 2.2)), *[("N", 1.0)] * rng.integers(1, 8)] * rng.integers(1, 5)


def _fibrillation(rng: Generator, early: float, normal_rr: float) -> Episode:
    spread = rng.uniform(0.12, 0.28)
    intervals = rng.lognormal(np.log(rng.uniform(0.45, 1)), spread, rng.integers(40, 200))
    return [("f", interval) for interval in intervals]


EPISODES: tuple[Callable[[Generator, float, float], Episode], ...] = (
    _steady,
    _effort,
    _repeating,
    _mild_bigeminy,
    _run,
    _pauses,
    _fibrillation,
)
EPISODE_ODDS = np.array([0.8, 0.15, 0.4, 0.08, 0.45, 0.15, 0.07])


def retime(passage: Passage, labels: np.ndarray, rng: Generator) -> tuple[Passage, np.ndarray]:
    """A new passage of the same length from this one's beats, and its labels."""
    normal = np.flatnonzero(labels == "N")
    if len(normal) < 20:
        return passage, labels
    kinds, rr = _rhythm(len(passage), float(np.median(passage.rr[normal])), rng)
    if not np.any(labels == "V"):
        kinds[kinds == "V"] = "S"
    # Normal beats keep their order, and so their slow changes.
    waves = passage.waves[np.resize(normal, len(kinds))]
    usual = np.median(waves, axis=0)
    for kind in ("S", "V"):
        wanted, own = kinds == kind, np.flatnonzero(labels == kind)
        if (len(own) >= 8 and rng.random() < 0.6) or (kind == "V" and len(own)):
            waves[wanted] = passage.waves[rng.choice(own, wanted.sum())]
        else:
            waves[wanted] += BEFORE_QRS * (_ectopic_p_wave(usual, rng) - usual)
    fibrillating = kinds == "f"
    waves[fibrillating] += BEFORE_QRS * (_fibrillation_waves(fibrillating.sum(), rng) - usual)
    return Passage(waves, rr), np.where(fibrillating, "N", kinds)


def _rhythm(length: int, own_rr: float, rng: Generator) -> tuple[np.ndarray, np.ndarray]:
    normal_rr = own_rr * np.exp(rng.uniform(-0.15, 0.8) if rng.random() < 0.3 else 0)
    # The slower the heart, the earlier an extra beat can be.
    early = min(rng.uniform(0.6, 0.92), rng.uniform(0.55, 1.0) / normal_rr)
    odds = rng.dirichlet(2 * EPISODE_ODDS)
    beats: Episode = []
    while len(beats) < length:
        episode = EPISODES[rng.choice(len(EPISODES), p=odds)]
        beats += episode(rng, early * rng.normal(1, 0.025), normal_rr)
    kinds, multiples = map(np.array, zip(*beats[:length], strict=True))
    phase = 2 * np.pi * np.cumsum(multiples) / rng.uniform(4, 12)
    breathing = rng.exponential(0.03) * np.sin(phase)
    jitter = rng.normal(0, rng.uniform(0.008, 0.035), length)
    return kinds, np.clip(normal_rr * multiples * np.exp(breathing + jitter), 0.24, RR_LIMITS[1])


def _ectopic_p_wave(usual: np.ndarray, rng: Generator) -> np.ndarray:
    """The patient's P wave as if from elsewhere in the atria: moved, and scaled or inverted."""
    moved = np.interp(WAVE_TIME + rng.normal(0, 0.02), WAVE_TIME, usual * BEFORE_QRS)
    return np.asarray(rng.triangular(-1, 1, 1.3) * moved)


def _fibrillation_waves(count: int, rng: Generator) -> np.ndarray:
    cycles = rng.uniform(4, 8, (count, 1)) * WAVE_TIME + rng.random((count, 1))
    return np.asarray(rng.uniform(0, 0.04) * np.sin(2 * np.pi * cycles))

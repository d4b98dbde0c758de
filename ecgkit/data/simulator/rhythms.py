"""When a patient's heart beats, and with which kind of beat."""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from ecgkit.data.simulator.patients import Patient

# The interval before an ectopic beat as a share of the sinus interval. The ranges reach into
# normal variation, so timing alone does not give a beat away.
COUPLING = {
    **dict.fromkeys("ASJ", (0.64, 0.84)),
    **dict.fromkeys("ax", (0.55, 0.72)),
    **dict.fromkeys("ejE", (1.15, 1.4)),
    **dict.fromkeys("FfQ", (0.92, 1.0)),
    "V": (0.56, 0.8),
}
# Rhythms that take over from the sinus node: their symbol, and their interval in seconds.
RUNS = {
    "SVTA": ("A", (0.42, 0.5)),
    "VT": ("V", (0.44, 0.54)),
    "IVR": ("V", (1.0, 1.25)),
    "VFL": ("!", (0.22, 0.28)),
}
FLUTTER_CYCLE = 0.21  # seconds between the waves of atrial flutter
PR_INTERVAL = 0.17
LONGEST_EPISODE = 70  # seconds


class Event(NamedTuple):
    """A beat, a flutter wave, or a P wave that is not conducted. `time` is in seconds."""

    time: float
    symbol: str
    rhythm: str


def heartbeats(patient: Patient, rng: np.random.Generator) -> list[Event]:
    """Everything that the heart does during a record, in order."""
    coupling = {symbol: rng.uniform(*limits) for symbol, limits in COUPLING.items()}
    sinus = _sinus_intervals(patient, rng)
    ectopic = _ectopic_symbols(patient, rng)
    events: list[Event] = []
    time, pause, end = 0.0, 0.0, 0.0
    for rhythm, seconds in _episodes(patient, rng):
        end += seconds
        steady = rng.uniform(*RUNS[rhythm][1]) if rhythm in RUNS else 0.0
        for position in count():
            if time >= end:
                break
            cycle = next(sinus)
            if rhythm in RUNS:
                symbol, interval, pause = RUNS[rhythm][0], steady * rng.normal(1, 0.025), 0.0
            else:
                symbol, cycle = _conducted(patient, rhythm, cycle, rng)
                symbol = _replacement(rhythm, position, ectopic) or symbol
                ratio = coupling[symbol] * rng.normal(1, 0.06) if symbol in coupling else 1.0
                interval = max(cycle * ratio + (0.0 if symbol in "VASJa" else pause), 0.3)
                pause = _pause(symbol, cycle, interval, rng)
            if rhythm == "BII":
                events.append(Event(time + interval / 2 - PR_INTERVAL, "x", rhythm))
            time += interval
            events.append(Event(time, symbol, rhythm))
    return [event for event in events if event.time < patient.seconds - 0.1]


def _episodes(patient: Patient, rng: np.random.Generator) -> list[tuple[str, float]]:
    """The patient's episodes in random order, with the usual rhythm around each."""
    episodes = []
    for rhythm, seconds in patient.episodes.items():
        parts = 1 if rhythm in RUNS else int(np.ceil(seconds / LONGEST_EPISODE))
        episodes += [(rhythm, seconds / parts)] * parts
    gaps = rng.uniform(1, 2, len(episodes) + 1)
    gaps *= (patient.seconds - sum(patient.episodes.values())) / gaps.sum()
    plan: list[tuple[str, float]] = [(patient.rhythm, gaps[0])]
    for index, gap in zip(rng.permutation(len(episodes)), gaps[1:], strict=True):
        plan += [episodes[index], (patient.rhythm, gap)]
    return plan


def _sinus_intervals(patient: Patient, rng: np.random.Generator) -> Iterator[float]:
    """Intervals that drift slowly and swing with breathing."""
    swing, breath = rng.uniform(0.01, 0.05), rng.uniform(1.1, 1.8)
    drift = 0.0
    for beat in count():
        drift = 0.97 * drift + rng.normal(0, 0.012)
        yield 60 / patient.rate * (1 + drift + swing * np.sin(breath * beat) + rng.normal(0, 0.012))


def _ectopic_symbols(patient: Patient, rng: np.random.Generator) -> Iterator[str]:
    """An ectopic symbol, or "", for each sinus beat.

    They are dealt from a shuffled deck, so that the rare kinds do not go missing by chance.
    """
    size = int(0.9 * patient.rate / 60 * (patient.seconds - sum(patient.episodes.values())))
    deck = [s for s, share in patient.ectopy.items() for _ in range(max(1, round(share * size)))]
    deck += [""] * (size - len(deck))
    while True:
        yield from rng.permutation(deck).tolist()


def _conducted(
    patient: Patient, rhythm: str, cycle: float, rng: np.random.Generator
) -> tuple[str, float]:
    """The symbol and interval of this rhythm's ordinary beat."""
    if rhythm == "P":
        return "/", 60 / patient.rate * rng.normal(1, 0.004)
    if rhythm == "AFIB":
        cycle = 0.3 + (cycle - 0.3) * rng.gamma(8, 1 / 8)
    elif rhythm == "AFL":
        cycle = FLUTTER_CYCLE * rng.choice([2, 3, 4], p=[0.2, 0.15, 0.65]) + rng.normal(0, 0.005)
    elif rhythm == "BII":
        cycle *= 2
    return patient.conduction, cycle


def _replacement(rhythm: str, position: int, ectopic: Iterator[str]) -> str:
    """The ectopic beat that comes in place of the ordinary one, if any."""
    if rhythm in ("B", "T"):
        return "V" if position % (2 if rhythm == "B" else 3) == 1 else ""
    if rhythm in ("BII", "PREX"):
        return ""
    symbol = next(ectopic)
    # Atria that fibrillate or flutter have no P wave to send early.
    return "" if rhythm in ("AFIB", "AFL") and symbol in "Ax" else symbol


def _pause(symbol: str, cycle: float, interval: float, rng: np.random.Generator) -> float:
    """How much later than usual the next sinus beat comes."""
    if symbol in "VF":  # The sinus node keeps its time, so a compensatory pause follows.
        return max(cycle - interval, 0.0)
    if symbol in "ASJa":  # The node is reset, so the pause falls short of that.
        return max(cycle - interval, 0.0) * rng.uniform(0.1, 0.6)
    return 0.0

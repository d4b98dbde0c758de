"""Whole simulated records: signal, noise and annotations."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ecgkit.data.simulator.noise import nstdb_noise, recording_noise
from ecgkit.data.simulator.patients import MITDB, Patient, svdb_patient
from ecgkit.data.simulator.rhythms import Event, heartbeats
from ecgkit.data.simulator.waves import clean_leads

RATES = {"mitdb": 360, "nstdb": 360, "svdb": 128}
NSTDB_SECONDS = MITDB["118"].seconds
# The schedule of nstdb, in seconds: a clean start, then noisy and clean spells by turns.
CLEAN_START, SPELL = 300, 120


class Mark(NamedTuple):
    """One annotation."""

    sample: int
    symbol: str
    note: str = ""


@dataclass(frozen=True, eq=False)
class SimulatedRecording:
    """Two leads in mV, of shape (samples, 2), and their annotations in order."""

    signal: np.ndarray
    fs: int
    leads: tuple[str, str]
    marks: list[Mark]


def simulate(database: str, name: str) -> SimulatedRecording:
    """The stand-in for a record. Its name is its seed, so it is the same whenever it is made."""
    rng = np.random.default_rng(list(f"{database}/{name}".encode()))
    fs = RATES[database]
    if database != "nstdb":
        return _record(MITDB[name] if database == "mitdb" else svdb_patient(rng), fs, rng)
    if name.isalpha():
        return SimulatedRecording(
            nstdb_noise(name, NSTDB_SECONDS * fs, fs, rng), fs, ("noise1", "noise2"), []
        )
    clean, decibels = name.split("e")
    return _stressed(simulate("mitdb", clean), float(decibels.replace("_", "-")))


def _record(patient: Patient, fs: int, rng: np.random.Generator) -> SimulatedRecording:
    length = patient.seconds * fs
    events = heartbeats(patient, rng)
    # Noisy spells start in separate 10 s slots, so that they never overlap.
    starts = 10 * fs * rng.choice(np.arange(1, patient.seconds // 10), int(patient.noise**2), False)
    bursts = [(int(start), int(start + rng.uniform(3, 9) * fs)) for start in starts]
    signal = clean_leads(events, patient.conduction, length, fs, rng)
    signal += recording_noise(length, fs, patient.noise, bursts, rng)
    marks = _marks(events, fs) + [Mark(sample, "~") for burst in bursts for sample in burst]
    return SimulatedRecording(signal, fs, patient.leads, sorted(marks))


def _marks(events: list[Event], fs: int) -> list[Mark]:
    marks, rhythm = [], ""
    for event in events:
        sample = round(event.time * fs)
        if event.rhythm != rhythm:
            change = sample - fs // 10
            if "VFL" in (rhythm, event.rhythm):
                marks.append(Mark(change - 1, "]" if rhythm == "VFL" else "["))
            rhythm = event.rhythm
            marks.append(Mark(change, "+", f"({rhythm}\0"))
        marks.append(Mark(sample, event.symbol))
    return marks


def _stressed(clean: SimulatedRecording, decibels: float) -> SimulatedRecording:
    """Add electrode motion. As in nstdb, signal power is the squared QRS height over eight."""
    noise = simulate("nstdb", "em").signal
    peaks = np.array([mark.sample for mark in clean.marks if mark.symbol in "NR"])
    complexes = clean.signal[peaks[:, None] + np.arange(-clean.fs // 20, clean.fs // 20)]
    power = np.median(np.ptp(complexes, axis=1), axis=0) ** 2 / 8
    # nstdb measures noise about each second's own mean, which leaves slow drift out.
    noise_power = noise.reshape(-1, clean.fs, 2).var(axis=1).mean(axis=0)
    gain = np.sqrt(power / noise_power / 10 ** (decibels / 10))
    seconds = np.arange(len(noise)) // clean.fs - CLEAN_START
    noisy = (seconds >= 0) & (seconds // SPELL % 2 == 0)
    return replace(clean, signal=clean.signal + gain * noise * noisy[:, None])

"""From a patient's heartbeats to two clean leads."""

import numpy as np

from ecgkit.data.simulator.noise import coloured
from ecgkit.data.simulator.rhythms import FLUTTER_CYCLE, Event
from ecgkit.data.simulator.shapes import CENTRE, HEIGHTS, ST, WIDTH, P, patient_shapes

FUSES_WITH = {"F": "V", "f": "/"}


def clean_leads(
    events: list[Event], conduction: str, length: int, fs: int, rng: np.random.Generator
) -> np.ndarray:
    """The heart's own signal in mV, of shape (length, 2)."""
    shapes = patient_shapes(conduction, rng)
    times = np.array([event.time for event in events])
    beats = np.stack([_shape(event, shapes, conduction, rng) for event in events])
    _vary(beats, times, rng)
    return _draw(beats, times, length, fs) + _atrial_waves(events, length, fs, rng)


def _shape(
    event: Event, shapes: dict[str, np.ndarray], conduction: str, rng: np.random.Generator
) -> np.ndarray:
    if event.symbol in FUSES_WITH:
        # Two wavefronts meet, and their shares differ from one beat to the next.
        share = rng.uniform(0.08, 0.65)
        shape = share * shapes[FUSES_WITH[event.symbol]] + (1 - share) * shapes[conduction]
    elif event.symbol == "V" and event.rhythm not in ("VT", "IVR"):
        share = rng.uniform(0.8, 1.0)
        shape = share * shapes["V2" if rng.random() < 0.15 else "V"]
        shape += (1 - share) * shapes[conduction]
        shape[P, HEIGHTS] = 0
    else:
        shape = shapes["PREX" if event.rhythm == "PREX" else event.symbol].copy()
    if event.rhythm in ("AFIB", "AFL"):
        shape[P, HEIGHTS] = 0
    return shape


def _vary(beats: np.ndarray, times: np.ndarray, rng: np.random.Generator) -> None:
    """Make no two beats alike: breathing, posture, randomness, and a QT that follows the rate."""
    count, waves, _ = beats.shape
    breathing = rng.uniform(0.03, 0.09) * np.sin(2 * np.pi * rng.uniform(0.2, 0.33) * times)
    phase = times[:, None, None] / rng.uniform(10, 40, (waves, 2)) + rng.uniform(0, 7, (waves, 2))
    beats[:, :, HEIGHTS] *= 1 + breathing[:, None, None] + 0.08 * np.sin(phase)
    beats[:, :, HEIGHTS] *= rng.normal(1, 0.05, (count, waves, 1))
    beats[:, :, WIDTH] *= rng.normal(1, 0.04, (count, waves))
    beats[:, P, CENTRE] += rng.normal(0, 0.004, count)
    intervals = np.diff(times, prepend=times[0] - 0.8).clip(0.3, 1.3)
    recent = np.convolve(np.pad(intervals, (7, 0), "edge"), np.ones(8) / 8, "valid")
    beats[:, ST:, : WIDTH + 1] *= ((recent / 0.8) ** 0.45)[:, None, None]


def _draw(beats: np.ndarray, times: np.ndarray, length: int, fs: int) -> np.ndarray:
    """Add up every wave of every beat. Neighbours overlap, as they do in a fast heart."""
    signal = np.zeros((length, 2))
    for wave in beats.transpose(1, 0, 2):
        centres, widths = (times + wave[:, CENTRE])[:, None] * fs, wave[:, [WIDTH]] * fs
        radius = int(4 * widths.max()) + 1
        samples = centres.astype(int) + np.arange(-radius, radius + 1)
        bells = np.exp(-0.5 * ((samples - centres) / widths) ** 2)
        bells[(samples < 0) | (samples >= length)] = 0
        where = samples.clip(0, length - 1).ravel()
        for lead, heights in enumerate(wave[:, HEIGHTS].T):
            signal[:, lead] += np.bincount(where, (bells * heights[:, None]).ravel(), length)
    return signal


def _atrial_waves(
    events: list[Event], length: int, fs: int, rng: np.random.Generator
) -> np.ndarray:
    """The ripple of fibrillation and the sawtooth of flutter, which stand in for P waves."""
    signal = np.zeros((length, 2))
    spans = np.diff([0, *(int(event.time * fs) for event in events[:-1]), length])
    fibrillating = np.repeat([event.rhythm == "AFIB" for event in events], spans)
    fluttering = np.repeat([event.rhythm == "AFL" for event in events], spans)
    if fibrillating.any():
        signal[fibrillating] = 0.035 * coloured(length, fs, 5, 8, rng, order=4)[fibrillating]
    phase = 2 * np.pi * np.flatnonzero(fluttering) / fs / FLUTTER_CYCLE
    signal[fluttering] = np.outer(np.sin(phase) + 0.35 * np.sin(2 * phase), [0.09, 0.06])
    return signal

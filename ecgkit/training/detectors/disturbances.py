"""What else reaches an ECG's electrodes. Each function gives rows of size about 1, at 100 Hz."""

import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter, sawtooth, square

from ecgkit.beats.detector.network import RATE
from ecgkit.training.detectors import training_signals


def spread(rng: Generator, low: float, high: float, rows: int) -> np.ndarray:
    """A column of numbers that are evenly spread in their logarithm."""
    return np.exp(rng.uniform(np.log(low), np.log(high), (rows, 1)))


def some(rng: Generator, share: float, rows: int) -> np.ndarray:
    """A column that is true in about this share of the rows."""
    return rng.random((rows, 1)) < share


def filtered(rows: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Each row through a band-pass of its own."""
    hertz = np.fft.rfftfreq(rows.shape[1], 1 / RATE)
    kept = hertz**2 / (hertz**2 + low**2) / np.sqrt(1 + (hertz / high) ** 4)
    return np.fft.irfft(np.fft.rfft(rows) * kept, rows.shape[1])


def recorded(rng: Generator, noise: np.ndarray, rows: int, length: int) -> np.ndarray:
    """nstdb's noise: faster, slower, backwards or upside down."""
    stride = (
        spread(rng, 0.6, 1.7, rows) * rng.choice([-1, 1], (rows, 1)) * training_signals.RATE / RATE
    )
    middle = rng.integers(2 * length, noise.shape[1] - 2 * length, (rows, 1))
    places = middle + (stride * (np.arange(length) - length // 2)).astype(int)
    # Electrode motion, the third and fourth rows, is the kind that looks like beats.
    kinds = rng.choice(len(noise), (rows, 1), p=np.array([1, 1, 4, 4, 2, 2]) / 14)
    return np.asarray(noise[kinds, places] * rng.choice([-1, 1], (rows, 1)))


def coloured_noise(rng: Generator, rows: int, length: int) -> np.ndarray:
    """Random noise in a random band: from drift and brain waves to muscle."""
    low = spread(rng, 0.2, 20, rows)
    wave = filtered(rng.standard_normal((rows, length)), low, low * spread(rng, 1, 30, rows))
    return np.asarray(wave / wave.std(axis=1, keepdims=True))


def pops(rng: Generator, rows: int, length: int) -> np.ndarray:
    """Sudden steps that fade, and single wrong samples, as a loose contact makes."""
    jumps = rng.standard_normal((rows, length))
    jumps *= rng.random((rows, length)) < spread(rng, 0.002, 0.03, rows)
    fades = rng.choice([0, 0.8, 0.95, 0.995], rows)
    for fade in np.unique(fades):
        jumps[fades == fade] = lfilter([1], [1, -fade], jumps[fades == fade])
    return np.asarray(4 * jumps)


def generated(rng: Generator, rows: int, length: int) -> np.ndarray:
    """Sine, square and triangular waves, as a signal generator makes, and hum."""
    hertz = np.where(some(rng, 0.85, rows), spread(rng, 0.3, 10, rows), spread(rng, 10, 50, rows))
    angle = 2 * np.pi * (hertz * np.arange(length) / RATE + rng.random((rows, 1)))
    duty = np.where(some(rng, 0.6, rows), 0.5, np.clip(rng.random((rows, 1)), 0.1 * hertz, 0.9))
    shapes = [np.sin(angle), square(angle, duty), square(angle, duty), sawtooth(angle, 0.5)]
    return np.asarray(np.choose(rng.integers(len(shapes), size=(rows, 1)), shapes))


def pulses(rng: Generator, rows: int, length: int) -> np.ndarray:
    """A finger's or an artery's pulse, which keeps time with the heart and is no ECG."""
    hertz = spread(rng, 0.8, 2, rows) * (
        1 + 0.05 * np.sin(np.arange(length) / RATE + 6 * rng.random((rows, 1)))
    )
    since = (np.cumsum(hertz, axis=1) / RATE + rng.random((rows, 1))) % 1 / hertz
    rise, echo = rng.uniform(0.11, 0.2, (rows, 1)), rng.uniform(0, 0.5, (rows, 1))
    both = np.stack([since, since + 1 / hertz]) / rise
    wave = both**2 * np.exp(2 - 2 * both) + echo * np.exp(-2 * (both - 2.7) ** 2)
    return np.asarray(wave.sum(axis=0) * rng.choice([-1, 1], (rows, 1)))


def any_noise(rng: Generator, noise: np.ndarray, rows: int, length: int) -> np.ndarray:
    """Mostly recorded noise, and often in bursts."""
    made, kind = np.empty((rows, length)), rng.choice(3, rows, p=[0.7, 0.2, 0.1])
    made[kind == 0] = recorded(rng, noise, (kind == 0).sum(), length)
    made[kind == 1] = 0.6 * coloured_noise(rng, (kind == 1).sum(), length)  # It hides beats sooner.
    made[kind == 2] = pops(rng, (kind == 2).sum(), length)
    from_middle = np.arange(length) - rng.integers(length, size=(rows, 1))
    burst = 1.5 / (1 + (from_middle / (RATE * spread(rng, 0.2, 3, rows))) ** 2) ** 2
    return np.asarray(made * np.where(some(rng, 0.4, rows), burst, 1))

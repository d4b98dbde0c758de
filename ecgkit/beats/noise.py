"""Recorded noise: drawing stretches of it, mixing it into beats, and measuring what is left."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike
from scipy.signal import resample_poly

from ecgkit.beats.filters import bandpass
from ecgkit.data import load_record
from ecgkit.data.cache import Arrays, cached_arrays
from ecgkit.data.records import NOISE_RECORDS
from ecgkit.errors import EcgkitError, require_choice

NOISES = {
    "em": "electrode motion",
    "bw": "baseline wander",
    "ma": "muscle noise",
    "mains": "mains hum",
}
FS = 360
TRAINING_RATE = 200  # Hz: that of `training_noise`.
MAINS_HZ = 60
# The schedule of nstdb, in samples: a quiet start, then noisy and quiet spells by turns.
QUIET_START, SPELL = 300 * FS, 120 * FS


def noisy_samples(starts: ArrayLike, length: int) -> np.ndarray:
    """How many of the `length` samples from each start lie where nstdb adds noise."""

    def noisy_before(sample: np.ndarray) -> np.ndarray:
        cycles, rest = np.divmod(np.maximum(sample - QUIET_START, 0), 2 * SPELL)
        return np.asarray(cycles * SPELL + np.minimum(rest, SPELL))

    starts = np.asarray(starts)
    return np.asarray(noisy_before(starts + length) - noisy_before(starts))


def draw_noise(
    kind: str, count: int, length: int, *, minutes: str = "quiet", seed: int = 0, lead: int = 0
) -> np.ndarray:
    """Sample random stretches of noise at 360 Hz, one in each row.

    Parameters
    ----------
    kind : {"em", "bw", "ma", "mains"}
        Electrode motion, baseline wander or muscle noise, as recorded in the MIT-BIH Noise Stress
        Test Database (nstdb); or mains hum, a 60 Hz sine wave with a random phase.
    count
        The number of stretches. They may overlap.
    length
        The number of samples in each stretch, from 1 to 43,200 (two minutes).
    minutes : {"quiet", "noisy"}
        The part of the noise record to sample from. The ECG records of nstdb contain the "em"
        noise of the "noisy" minutes, and none from the "quiet" ones. So train on noise from the
        quiet minutes, and test on noise from the noisy ones. It has no effect on "mains".
    seed
        The seed of the random sampling.
    lead : {0, 1}
        The lead of the noise record. With the same seed, both give the same moments in time.

    Returns
    -------
    numpy.ndarray
        The noise, of shape (count, length). Recorded noise is in mV, and mains hum has amplitude
        1. `add_noise` scales it to the level that you want.

    Examples
    --------
    >>> from ecgkit.beats import draw_noise
    >>> draw_noise("em", count=5, length=280).shape
    (5, 280)
    """
    require_choice("noise", kind, NOISES)
    require_choice("minutes", minutes, ("quiet", "noisy"))
    require_choice("lead", lead, (0, 1))
    if count < 1 or not 1 <= length <= SPELL:
        raise EcgkitError(f"Ask for at least one stretch of noise, of 1 to {SPELL:,} samples.")
    rng = np.random.default_rng(seed)
    if kind == "mains":
        turns = MAINS_HZ / FS * np.arange(length) + rng.random((count, 1))
        return np.asarray(np.sin(2 * np.pi * turns), dtype=np.float32)
    record = load_record(kind, "nstdb")
    record = load_record(kind, "nstdb", record.leads[lead]) if lead else record
    stretches = sliding_window_view(record.signal, length)
    overlap = noisy_samples(np.arange(len(stretches)), length)
    allowed = np.flatnonzero(overlap == (length if minutes == "noisy" else 0))
    return np.asarray(stretches[rng.choice(allowed, count)])


def add_noise(
    clean: ArrayLike,
    noise: ArrayLike,
    decibels: float | None = None,
    *,
    strength: float | None = None,
) -> np.ndarray:
    """Add noise to clean beats, at a chosen signal-to-noise ratio (SNR).

    Power is measured about each row's own mean, since a constant offset hides no wave. That mean
    is also removed from the noise. All rows share one gain, so a burst of noise stays stronger
    than the rest. Give either `decibels` or `strength`.

    Parameters
    ----------
    clean
        The clean beats, of shape (n_beats, n_samples), or one signal of shape (n_samples,).
    noise
        Noise of the same shape and of any size, such as `draw_noise` returns.
    decibels
        The SNR in dB. At 0 the noise is as strong as the signal, and below 0 it is stronger.
    strength
        The standard deviation of the noise as a multiple of that of the beats, above 0. A strength
        of 0.1 is the same as 20 dB.

    Returns
    -------
    numpy.ndarray
        The noisy beats, with the shape and unit of `clean`.

    Examples
    --------
    >>> from ecgkit.beats import add_noise
    >>> add_noise([1, -1, 1, -1], noise=[5, 5, -5, -5], decibels=20)
    array([ 1.1, -0.9,  0.9, -1.1])
    """
    if strength is None and decibels is not None:
        ratio = 10 ** (decibels / 10)
    elif decibels is None and strength is not None and strength > 0:
        ratio = strength**-2
    else:
        raise EcgkitError("Say how much noise to add: give either decibels, or a strength above 0.")
    clean, noise = _same_shape(clean, noise)
    noise = noise - noise.mean(axis=-1, keepdims=True)
    if not noise.any():
        raise EcgkitError("The noise is flat, so no gain gives that SNR. Use noise that varies.")
    gain = np.sqrt(clean.var(axis=-1).mean() / noise.var() / ratio)
    return np.asarray(clean + float(gain) * noise)


def snr(
    clean: ArrayLike, estimate: ArrayLike, *, pooled: bool = True, centred: bool = False
) -> float:
    """Measure the signal-to-noise ratio (SNR) of an estimate, in dB.

    It is `10 * log10(sum(clean**2) / sum((estimate - clean)**2))`. An offset in `clean` counts as
    signal, unless you set `centred`.

    Parameters
    ----------
    clean
        The true beats, of shape (n_beats, n_samples), or one signal of shape (n_samples,).
    estimate
        The noisy or denoised beats, of the same shape.
    pooled
        If True, both energies are summed over all rows first. If False, each row gets its own SNR
        in dB, and these are averaged.
    centred
        Whether to subtract each row's own mean first, as `add_noise` does. A flat line then scores
        0 dB. Set it for beats that are scaled to 0..1.

    Returns
    -------
    float
        The SNR in dB. Higher is better, and it is infinite if there is no error.

    Examples
    --------
    >>> from ecgkit.beats import snr
    >>> round(snr([10, -10], estimate=[11, -9]), 1)
    20.0
    """
    clean, estimate = (rows.astype(float) for rows in _same_shape(clean, estimate))
    if centred:
        clean, estimate = (x - x.mean(axis=-1, keepdims=True) for x in (clean, estimate))
    axis = None if pooled else -1
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = np.sum(clean**2, axis=axis) / np.sum((estimate - clean) ** 2, axis=axis)
        return float(np.mean(10 * np.log10(ratio)))


def _same_shape(clean: ArrayLike, other: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    clean, other = np.asarray(clean), np.asarray(other)
    if clean.shape != other.shape or clean.size == 0:
        raise EcgkitError(
            f"The clean beats have shape {clean.shape} and the others {other.shape}. "
            "Give the same number of rows and samples, at least one."
        )
    return clean, other


def at_training_rate(signal: np.ndarray, fs: float) -> np.ndarray:
    return np.asarray(resample_poly(signal, TRAINING_RATE, round(fs), axis=-1, padtype="edge"))


def training_noise() -> np.ndarray:
    """Rows of recorded noise, of size 1, from the minutes that nstdb's noisy records never use."""
    return cached_arrays("noise", {}, _quiet_noise)["rows"]


def _quiet_noise() -> Arrays:
    def rows() -> Iterator[np.ndarray]:
        for name in NOISE_RECORDS:
            for lead in load_record(name, "nstdb").leads:
                signal = load_record(name, "nstdb", lead).signal
                quiet = signal[noisy_samples(np.arange(len(signal)), 1) == 0]
                row = bandpass(at_training_rate(quiet, FS), TRAINING_RATE, 0.3, 55)
                yield row / bandpass(row, TRAINING_RATE, 1, 55).std()

    return {"rows": np.array(list(rows()), dtype=np.float32)}

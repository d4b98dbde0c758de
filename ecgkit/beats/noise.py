"""Recorded noise: drawing stretches of it, mixing it into beats, and measuring what is left."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from ecgkit.data import load_record
from ecgkit.errors import EcgkitError, require_choice

NOISES = {
    "em": "electrode motion",
    "bw": "baseline wander",
    "ma": "muscle noise",
    "mains": "mains hum",
}
FS = 360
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
    kind: str, count: int, length: int, *, minutes: str = "quiet", seed: int = 0
) -> np.ndarray:
    """Random stretches of noise at 360 Hz, one to a row.

    nstdb's records hold the `em` noise of their "noisy" minutes and none from their "quiet" ones.
    So train on noise from the quiet minutes, and test on noise from the noisy ones.
    """
    require_choice("noise", kind, NOISES)
    require_choice("minutes", minutes, ("quiet", "noisy"))
    if count < 1 or not 1 <= length <= SPELL:
        raise EcgkitError(f"Ask for at least one stretch of noise, of 1 to {SPELL:,} samples.")
    rng = np.random.default_rng(seed)
    if kind == "mains":
        turns = MAINS_HZ / FS * np.arange(length) + rng.random((count, 1))
        return np.asarray(np.sin(2 * np.pi * turns), dtype=np.float32)
    stretches = sliding_window_view(load_record(kind, "nstdb").signal, length)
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
    """Add the noise at a signal-to-noise ratio, or at `strength` times the rows' deviation.

    Power is measured about each row's own mean, since an offset hides nothing. All rows share one
    gain, so a burst stays a burst.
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


def snr(clean: ArrayLike, estimate: ArrayLike, *, pooled: bool = True) -> float:
    """10 log10 of the clean energy over the error's energy, in dB; infinite without error.

    Pooled, both energies are summed over all rows first. Otherwise the rows' own dB are averaged.
    """
    clean, estimate = (rows.astype(float) for rows in _same_shape(clean, estimate))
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

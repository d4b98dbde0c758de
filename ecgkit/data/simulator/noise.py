"""What a recording picks up besides the heart. Every function returns two channels."""

import numpy as np


def coloured(
    length: int, fs: float, low: float, high: float, rng: np.random.Generator, order: int = 2
) -> np.ndarray:
    """Gaussian noise of unit power, mostly between `low` and `high` Hz."""
    hertz = np.fft.rfftfreq(length, 1 / fs)
    gain = 1 / (1 + (hertz / high) ** order) * (1 - 1 / (1 + (hertz / low) ** order))
    parts = rng.standard_normal((2, 2 * len(hertz)), dtype=np.float32)
    noise = np.fft.irfft(parts.view(np.complex64) * gain.astype(np.float32), length)
    return (noise / noise.std(axis=1, keepdims=True)).T


def _slow(length: int, fs: int, low: float, high: float, rng: np.random.Generator) -> np.ndarray:
    """Like `coloured`, but drawn at a tenth of the rate, which is cheaper."""
    coarse = coloured(length // 10, fs / 10, low, high, rng)
    positions, known = np.arange(length) / 10, np.arange(len(coarse))
    return np.column_stack([np.interp(positions, known, channel) for channel in coarse.T])


def baseline_wander(length: int, fs: int, rng: np.random.Generator) -> np.ndarray:
    """The drift of breathing and slow movement, of unit power."""
    return _slow(length, fs, 0.02, 0.2, rng)


def muscle_noise(length: int, fs: int, rng: np.random.Generator) -> np.ndarray:
    """Broadband noise that swells and fades, of unit power."""
    noise = coloured(length, fs, 4, 50, rng) * np.exp(0.6 * _slow(length, fs, 0.02, 0.2, rng))
    return np.asarray(noise / noise.std(axis=0))


def electrode_motion(length: int, fs: int, rng: np.random.Generator) -> np.ndarray:
    """Swings, and jolts about as wide as a ventricular beat, of unit power."""
    noise = 0.6 * _slow(length, fs, 0.1, 1.2, rng)
    for centre in rng.integers(fs, length - fs, 2 * length // fs):
        offsets = np.arange(-fs // 2, fs // 2)
        along = offsets / fs / rng.uniform(0.012, 0.05)
        jolt = np.exp(-0.5 * along**2) - 0.35 * np.exp(-0.5 * ((along - 3) / 2) ** 2)
        noise[centre + offsets] += np.outer(jolt, rng.normal(0, 1.3, 2))
    return np.asarray(noise / noise.std(axis=0))


def nstdb_noise(name: str, length: int, fs: int, rng: np.random.Generator) -> np.ndarray:
    """One of the three noise records, in mV. As in the real ones, no kind comes pure."""
    wander, muscle, motion = {
        "bw": (0.45, 0.008, 0),
        "ma": (0.15, 0.09, 0.03),
        "em": (0.3, 0.015, 0.6),
    }[name]
    return (
        wander * baseline_wander(length, fs, rng)
        + muscle * muscle_noise(length, fs, rng)
        + motion * electrode_motion(length, fs, rng)
    )


def recording_noise(
    length: int, fs: int, level: float, bursts: list[tuple[int, int]], rng: np.random.Generator
) -> np.ndarray:
    """An ordinary recording's offset, wander, muscle noise and hum in mV, louder in bursts."""
    muscle = level * rng.uniform(0.008, 0.016) * muscle_noise(length, fs, rng)
    for start, end in bursts:
        swell = np.hanning(end - start)[:, None]
        muscle[start:end] *= 1 + 2 * swell
        muscle[start:end] += 0.2 * swell * coloured(end - start, fs, 1, 8, rng)
    wander = level**0.5 * rng.uniform(0.05, 0.12) * baseline_wander(length, fs, rng)
    hum = np.outer(np.sin(2 * np.pi * 60 / fs * np.arange(length)), rng.uniform(0, 0.012, 2))
    return np.asarray(rng.normal([-0.3, 0], 0.15) + wander + muscle + hum)

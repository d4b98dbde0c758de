"""The detector's network, and what it is fed. NumPy runs this code, and JAX trains the same code.

It reads one lead at 100 Hz. Wide layers that see seconds of context run at an eighth of that rate,
which is what makes it quick. Each 20 ms gets two log-odds: of a beat, and of there being no ECG.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.ndimage import uniform_filter1d

from ecgkit.beats.filters import bandpass

RATE = 100
STEP = 2  # Samples for each output.
MULTIPLE = 8  # Of which the input's length must be one.
LEVEL_SECONDS = 3
LEVEL_FLOOR = 0.03  # Of the usual level, so that a still line's last bit is not blown up to a beat.
DILATIONS = (1, 2, 4, 8, 16, 1)
# Each convolution's taps, input channels and output channels.
SHAPES = {
    "first": (5, 2, 16),
    "fine in": (3, 16, 16),
    "to middle": (1, 32, 32),
    "middle in": (3, 32, 32),
    "to coarse": (1, 64, 32),
    **{f"coarse {place}": (3, 32, 32) for place in range(len(DILATIONS))},
    "from coarse": (1, 32, 64),
    "middle out": (3, 32, 32),
    "from middle": (1, 32, 32),
    "fine out": (3, 16, 16),
    "last": (1, 16, 2),
}
Weights = Mapping[str, Any]  # For each convolution, a matrix whose last row is the bias.


def levelled(signal: np.ndarray) -> np.ndarray:
    """Rows at 100 Hz, without drift and in units of their size nearby, with tall waves squashed."""
    wave = bandpass(signal, RATE, 1, 45)
    level = uniform_filter1d(np.abs(wave), LEVEL_SECONDS * RATE)
    usual = np.median(level[..., ::25], axis=-1) + LEVEL_FLOOR * level.mean(axis=-1)
    level += LEVEL_FLOOR * usual[..., None] + np.finfo(float).tiny
    return np.asarray(np.arcsinh((wave / level).astype(np.float32)))


def log_odds(weights: Weights, x: Any, xp: Any = np) -> Any:
    """From `levelled` rows to an array of (rows, steps, 2). `xp` is NumPy or `jax.numpy`."""

    # Inside, arrays are (channels, rows, steps), so that NumPy's inner loops are long.
    def convolve(name: str, h: Any, dilation: int = 1) -> Any:
        taps, steps = SHAPES[name][0], h.shape[2]
        if taps > 1:
            margin = xp.zeros((*h.shape[:2], taps // 2 * dilation), h.dtype)
            h = xp.concatenate([margin, h, margin], axis=2)
            h = xp.concatenate([h[..., k * dilation :][..., :steps] for k in range(taps)])
        sums = weights[name][:-1].T @ h.reshape(len(h), -1)
        sums += weights[name][-1][:, None]
        return sums.reshape(len(sums), -1, steps)

    def block(name: str, h: Any, dilation: int = 1) -> Any:
        change = convolve(name, xp.maximum(h, 0), dilation)
        change += h
        return change

    def paired(h: Any) -> Any:
        return xp.concatenate([h[..., 0::2], h[..., 1::2]])

    def halve(name: str, h: Any) -> Any:
        return convolve(name, paired(xp.maximum(h, 0)))

    def double(name: str, h: Any) -> Any:
        halves = xp.split(convolve(name, xp.maximum(h, 0)), 2)
        return xp.stack(halves, axis=-1).reshape(*halves[0].shape[:2], -1)

    fine = block("fine in", convolve("first", paired(x[None])))
    middle = block("middle in", halve("to middle", fine))
    coarse = halve("to coarse", middle)
    for place, dilation in enumerate(DILATIONS):
        coarse = block(f"coarse {place}", coarse, dilation)
    middle = block("middle out", middle + double("from coarse", coarse))
    fine = block("fine out", fine + double("from middle", middle))
    return xp.moveaxis(convolve("last", xp.maximum(fine, 0)), 0, -1)

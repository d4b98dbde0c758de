"""Scaling each beat by its own values. Nothing is learned, so nothing can leak."""

import numpy as np

from ecgkit.errors import require_choice

SCALINGS = ("none", "minmax", "symmetric", "zscore", "peak")


def scale(beats: np.ndarray, method: str = "minmax") -> np.ndarray:
    """Scale along the last axis. A flat beat stays flat.

    "minmax" spans 0 to 1 and "symmetric" -1 to 1; "zscore" has mean 0 and deviation 1; "peak"
    divides by the largest absolute value, so the baseline stays at 0.
    """
    require_choice("scaling", method, SCALINGS)
    beats = np.asarray(beats)
    if method == "none":
        return beats
    if beats.dtype.kind != "f":
        beats = beats.astype(float)
    if method == "peak":
        return _divide(beats, np.abs(beats).max(axis=-1, keepdims=True))
    lifted = beats - beats.min(axis=-1, keepdims=True)
    unit = _divide(lifted, lifted.max(axis=-1, keepdims=True))
    if method == "zscore":
        return _divide(unit - unit.mean(axis=-1, keepdims=True), unit.std(axis=-1, keepdims=True))
    return unit if method == "minmax" else 2 * unit - 1


def _divide(values: np.ndarray, by: np.ndarray) -> np.ndarray:
    return np.asarray(values / np.where(by > 0, by, 1))

"""Scaling each beat by its own values. Nothing is learned, so nothing can leak."""

import numpy as np

from ecgkit.errors import require_choice

SCALINGS = ("none", "minmax", "symmetric", "zscore", "peak")


def scale(beats: np.ndarray, method: str = "minmax") -> np.ndarray:
    """Scale each beat by its own values. A flat beat stays flat.

    Nothing is learned from other beats, so nothing can leak from a test set into training.

    Parameters
    ----------
    beats
        The waveforms, of shape (n_beats, n_samples) or (n_samples,). The last axis is time.
    method : {"minmax", "symmetric", "zscore", "peak", "none"}
        The scaling:

        - "minmax" maps each beat to the range 0 to 1.
        - "symmetric" maps it to the range -1 to 1.
        - "zscore" gives it mean 0 and standard deviation 1.
        - "peak" divides it by its largest absolute value, so a baseline at 0 stays at 0.
        - "none" leaves it as it is.

    Returns
    -------
    numpy.ndarray
        The scaled beats, with the same shape.

    Examples
    --------
    >>> from ecgkit.beats import scale
    >>> scale([-1, 0, 4], "minmax").tolist()
    [0.0, 0.2, 1.0]
    >>> scale([-1, 0, 4], "peak").tolist()
    [-0.25, 0.0, 1.0]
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

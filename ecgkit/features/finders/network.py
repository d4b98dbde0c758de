"""A small network that says where in a beat something lies, or that it is absent.

NumPy runs this code, and JAX trains the same code.
"""

from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np

from ecgkit.data.archives import archive_bytes, archive_kind, open_archive

FORMAT = 2  # Format 1 also holds a finder of P waves.
SHIPPED = files("ecgkit.features.finders") / "finders.npz"
FINDERS = ("spike",)
FINDERS_FILE = archive_kind("a file of saved finders", "spike nowhere")
INPUTS, CHANNELS, DILATIONS = 8, 16, (1, 2, 4, 8)
# For each layer, the rows and columns of a matrix whose last row is the bias.
SHAPES = {
    "0": (3 * (INPUTS + 1) + 1, CHANNELS),
    **{str(place): (3 * CHANNELS + 1, CHANNELS) for place in range(1, len(DILATIONS))},
    "here": (CHANNELS + 1, 1),
    "nowhere": (CHANNELS + 1, 1),
}
Weights = Mapping[str, Any]


def log_odds(weights: Weights, x: Any, xp: Any = np) -> Any:
    """From (beats, places, `INPUTS`) to a column for each place, and a last one for nowhere."""

    def dense(name: str, h: Any) -> Any:
        sums = h.reshape(-1, h.shape[-1]) @ weights[name][:-1] + weights[name][-1]
        return sums.reshape(*h.shape[:-1], -1)

    position = xp.linspace(-1, 1, x.shape[1], dtype=x.dtype)[:, None]
    h = xp.concatenate([x, xp.broadcast_to(position, (*x.shape[:2], 1))], axis=2)
    for place, dilation in enumerate(DILATIONS):
        padded = xp.pad(h, ((0, 0), (dilation, dilation), (0, 0)))
        seen = xp.concatenate([padded[:, : -2 * dilation], h, padded[:, 2 * dilation :]], axis=2)
        change = xp.maximum(dense(str(place), seen), 0)
        h = h + change if place else change
    return xp.concatenate([dense("here", h)[..., 0], dense("nowhere", h.mean(axis=1))], axis=1)


def save_finders(
    finders: Mapping[str, Weights], path: str | Path, *, overwrite: bool = False, **training: Any
) -> None:
    """Write each finder's weights, with a note of how it was trained."""
    arrays = {f"{kind} {name}": finders[kind][name] for kind in FINDERS for name in SHAPES}
    FINDERS_FILE.write(path, archive_bytes({"format": FORMAT, **training}, arrays), overwrite)


@cache
def shipped_finders() -> dict[str, Weights]:
    with open_archive(SHIPPED, {"format": FORMAT}, "finder", "finders") as (_, stored):
        return {kind: {name: stored[f"{kind} {name}"] for name in SHAPES} for kind in FINDERS}

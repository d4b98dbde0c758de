"""The detector's weights as a file: a NumPy archive of plain arrays, with no pickle."""

from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from ecgkit.beats.detector.network import SHAPES, Weights
from ecgkit.data.archives import archive_bytes, archive_kind, open_archive

FORMAT = 1
SHIPPED = files("ecgkit.beats.detector") / "beat_detector.npz"
DETECTOR_FILE = archive_kind("a saved detector", "to coarse")


def save_detector(
    weights: Weights, path: str | Path, *, overwrite: bool = False, **training: Any
) -> None:
    """Write the weights, with a note of how they were trained."""
    DETECTOR_FILE.write(path, archive_bytes({"format": FORMAT, **training}, weights), overwrite)


def load_detector(path: str | Path | None = None) -> Weights:
    """Read saved weights, or without a path those that ship with ecgkit."""
    source = SHIPPED if path is None else Path(path)
    with open_archive(source, {"format": FORMAT}, "detector", "detectors") as (_, stored):
        return {
            name: stored[name].reshape(taps * inputs + 1, outputs)
            for name, (taps, inputs, outputs) in SHAPES.items()
        }


@cache
def shipped_detector() -> Weights:
    return load_detector()

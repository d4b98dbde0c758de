"""The detector's weights as a file: a NumPy archive of plain arrays, with no pickle."""

import json
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np

from ecgkit import __version__
from ecgkit.beats.detector.network import SHAPES, Weights
from ecgkit.data.source import source_name
from ecgkit.errors import EcgkitError
from ecgkit.files import atomic_path

FORMAT = 1
SHIPPED = files("ecgkit.beats.detector") / "beat_detector.npz"


def save_detector(weights: Weights, path: str | Path, **training: Any) -> None:
    """Write the weights, with a note of how they were trained."""
    header = {"format": FORMAT, "version": __version__, "data": source_name(), **training}
    with atomic_path(path) as partial, partial.open("wb") as file:
        np.savez_compressed(file, header=np.array(json.dumps(header)), **weights)


def load_detector(path: str | Path | None = None) -> Weights:
    """Read saved weights, or without a path those that ship with ecgkit."""
    source = SHIPPED if path is None else Path(path)
    try:
        with source.open("rb") as file, np.load(file, allow_pickle=False) as stored:
            if json.loads(stored["header"].item())["format"] > FORMAT:
                raise EcgkitError(f"{source} was saved by a newer ecgkit. Upgrade to open it.")
            return {
                name: stored[name].reshape(taps * inputs + 1, outputs)
                for name, (taps, inputs, outputs) in SHAPES.items()
            }
    except EcgkitError:
        raise
    except Exception as error:  # Damage can surface as almost any exception.
        raise EcgkitError(
            f"{source} is missing, damaged or not an ecgkit detector. Rebuild it with "
            "`ecgkit reproduce detectors --size full --save-model FILE`."
        ) from error


@cache
def shipped_detector() -> Weights:
    return load_detector()

"""Writing WFDB annotations."""

from pathlib import Path
from typing import Any

import numpy as np


def write_annotations(path: Path, samples: np.ndarray, symbols: list[str], **more: Any) -> None:
    """`wfdb.wrann`, with an `OSError` if the disk is full: wfdb may leave a part, silently."""
    import wfdb  # Slow to import.

    extension = path.suffix[1:]
    wfdb.wrann(path.stem, extension, samples, symbols, write_dir=str(path.parent), **more)
    try:
        stored = wfdb.rdann(str(path.with_suffix("")), extension).sample
        is_whole = len(stored) == len(samples) and path.read_bytes().endswith(b"\0\0")
    except (ValueError, IndexError):
        is_whole = False
    if not is_whole:
        raise OSError("only a part of the file was written")

"""Derived arrays on disk, keyed by everything that shaped them."""

import hashlib
import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import numpy as np

from ecgkit import settings
from ecgkit.data.source import is_simulated, settle, source_name
from ecgkit.errors import EcgkitError
from ecgkit.files import atomic_path

Arrays = dict[str, np.ndarray]
_CONTENTS = "_contents"


def cached_arrays(kind: str, key: Mapping[str, Any], build: Callable[[], Arrays]) -> Arrays:
    """Return the arrays stored under `key`, or build and store them.

    Call `locate` or `prepare` first: the entry belongs to the data source then in use. Put a
    version in `key` and raise it whenever `build` changes its result.
    """
    path = _entry(kind, key)
    # Damage can surface as almost any exception from zipfile or NumPy; the cure is the same.
    with suppress(Exception):
        arrays = _read(path)
        settle()
        return arrays
    arrays = build()
    path = _entry(kind, key)  # Building may have fallen back to the simulator.
    # A full or read-only cache costs only time. Two writers are safe: the last rename wins.
    with suppress(OSError, EcgkitError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with atomic_path(path) as partial, partial.open("wb") as out:
            np.savez(out, allow_pickle=False, **arrays, **{_CONTENTS: np.array(list(arrays))})
    return arrays


def _read(path: Path) -> Arrays:
    with ZipFile(path) as archive:
        return {name: _member(archive, name) for name in _member(archive, _CONTENTS).tolist()}


def _member(archive: ZipFile, name: str) -> np.ndarray:
    with archive.open(f"{name}.npy") as file:
        array = np.lib.format.read_array(file, allow_pickle=False)
        # Only the end of a member checks its checksum, and a damaged shape stops short of it.
        if file.read(1):
            raise ValueError("The header does not describe the data.")
    return np.asarray(array)


def _entry(kind: str, key: Mapping[str, Any]) -> Path:
    if is_simulated():
        from ecgkit.data.simulator import SIMULATOR_VERSION

        key = {**key, "simulator": SIMULATOR_VERSION}
    digest = hashlib.sha256(json.dumps(key, sort_keys=True).encode()).hexdigest()[:24]
    return settings.cache_folder() / "derived" / source_name() / kind / f"{digest}.npz"

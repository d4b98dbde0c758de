"""Derived arrays on disk, keyed by everything that shaped them."""

import hashlib
import json
import re
import shutil
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import numpy as np

from ecgkit import settings
from ecgkit._runtime.digests import code_digest
from ecgkit._runtime.files import atomic_path
from ecgkit.data.source import is_simulated, settle, source_name
from ecgkit.errors import EcgkitError

Arrays = dict[str, np.ndarray]
_CONTENTS = "_contents"
KEPT_SECONDS = 24 * 3600


def cached_arrays(
    kind: str, key: Mapping[str, Any], build: Callable[[], Arrays], *modules: str
) -> Arrays:
    """Return the arrays stored under `key`, or build and store them.

    An entry belongs to the code that made it: the module of `build`, any further `modules`, and
    all that they import of ecgkit. It also belongs to the data source in use, so call `locate` or
    `prepare` first.
    """
    code = code_digest(getattr(build, "func", build).__module__, *modules)
    path = _entry(kind, code, key)
    # Damage can surface as almost any exception from zipfile or NumPy; the cure is the same.
    with suppress(Exception):
        arrays = _read(path)
        settle()
        return arrays
    arrays = build()
    path = _entry(kind, code, key)  # Building may have fallen back to the simulator.
    # A full or read-only cache costs only time. Two writers are safe: the last rename wins.
    with suppress(OSError, EcgkitError):
        if not path.parent.is_dir():
            path.parent.mkdir(parents=True, exist_ok=True)
            _remove_outdated(path.parent)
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


def _entry(kind: str, code: str, key: Mapping[str, Any]) -> Path:
    if is_simulated():
        from ecgkit.data.simulator import SIMULATOR_VERSION

        key = {**key, "simulator": SIMULATOR_VERSION}
    digest = hashlib.sha256(json.dumps(key, sort_keys=True).encode()).hexdigest()[:24]
    return settings.cache_folder() / "derived" / source_name() / kind / code / f"{digest}.npz"


def _remove_outdated(current: Path) -> None:
    """What other code has cached beside `current`. Recent entries may be another copy's, in use."""
    for path in current.parent.iterdir():
        with suppress(OSError):
            is_entry = re.fullmatch(r"[0-9a-f]{16}|[0-9a-f]{24}\.npz", path.name)
            if is_entry and path.stat().st_mtime < time.time() - KEPT_SECONDS:
                shutil.rmtree(path) if path.is_dir() else path.unlink()

"""Derived arrays on disk, keyed by everything that shaped them."""

import hashlib
import json
import math
import os
import struct
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache
from io import BufferedReader, BytesIO
from pathlib import Path
from typing import Any
from zipfile import ZipFile, ZipInfo

import numpy as np
from zlib_ng.zlib_ng import crc32  # Python's own would take longer than all the reading.

from ecgkit import settings
from ecgkit.data.source import is_simulated, settle, source_name
from ecgkit.errors import EcgkitError
from ecgkit.files import atomic_path

Arrays = dict[str, np.ndarray]
_CONTENTS = "_contents"
# Each ends with the lengths of what stands between it and the data.
_ZIP_HEADER, _NPY_HEADER = struct.Struct("<26xHH"), struct.Struct("<8xH")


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
    """What `np.load` gives, read straight into place and checked in a single pass."""
    with path.open("rb") as file, ZipFile(file) as archive:
        names = _member(file, archive.getinfo(f"{_CONTENTS}.npy")).tolist()
        return {name: _member(file, archive.getinfo(f"{name}.npy")) for name in names}


def _member(file: BufferedReader, member: ZipInfo) -> np.ndarray:
    file.seek(member.header_offset)
    file.seek(sum(_ZIP_HEADER.unpack(file.read(_ZIP_HEADER.size))), os.SEEK_CUR)
    header = file.read(_NPY_HEADER.size)
    header += file.read(*_NPY_HEADER.unpack(header))
    shape, is_fortran, dtype = _layout(header)
    if dtype.hasobject or len(header) + math.prod(shape) * dtype.itemsize != member.file_size:
        raise ValueError("The header does not describe the data.")
    array = np.empty(shape, dtype, order="F" if is_fortran else "C")
    content = array.ravel("K").view(np.uint8).data
    if file.readinto(content) != array.nbytes or crc32(content, crc32(header)) != member.CRC:
        raise ValueError("The data is damaged.")
    return array


@lru_cache(maxsize=2048)  # Parsing a header takes longer than reading a small array.
def _layout(header: bytes) -> tuple[tuple[int, ...], bool, np.dtype]:
    return np.lib.format.read_array_header_1_0(BytesIO(header[np.lib.format.MAGIC_LEN :]))


def _entry(kind: str, key: Mapping[str, Any]) -> Path:
    if is_simulated():
        from ecgkit.data.simulator import SIMULATOR_VERSION

        key = {**key, "simulator": SIMULATOR_VERSION}
    digest = hashlib.sha256(json.dumps(key, sort_keys=True).encode()).hexdigest()[:24]
    return settings.cache_folder() / "derived" / source_name() / kind / f"{digest}.npz"

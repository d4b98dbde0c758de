"""MATLAB's .mat files."""

import math
import struct
import zlib
from pathlib import Path
from typing import Any

from ecgkit.readers.hdf5 import hdf5_variables
from ecgkit.readers.limits import require_size
from ecgkit.readers.names import file_name
from ecgkit.readers.rehearsal import MATLAB, rehearse

COMPRESSED = 15


def matlab_variables(path: Path) -> dict[str, Any]:
    """The variables of a .mat file, with structs as dictionaries and cells as lists."""
    from scipy.io import loadmat, whosmat
    from scipy.io.matlab import matfile_version

    with path.open("rb") as file:
        version = matfile_version(file)[0]
        if version == 2:
            return hdf5_variables(path)
        unpacked = f"Unpacked, {file_name(path)}"
        if version == 1:
            require_size(size := _unpacked_size(path), unpacked)
            rehearse(MATLAB, path, size)
        claims = [
            math.prod(shape) * (1 if "int" in kind or kind in ("char", "logical") else 8)
            for _, shape, kind in whosmat(file)
        ]
        require_size(sum(claims), unpacked)
        return dict(loadmat(file, simplify_cells=True))


def _unpacked_size(path: Path) -> int:
    """The bytes that the variables claim, which a struct's shape does not show."""
    total = 0
    with path.open("rb") as file:
        tag = "<II" if file.read(128).endswith(b"IM") else ">II"
        while len(head := file.read(8)) == 8:
            kind, size = struct.unpack(tag, head)
            end = file.tell() + size
            if kind == COMPRESSED:
                size = struct.unpack(tag, zlib.decompressobj().decompress(file.read(4096), 8))[1]
            total += size
            file.seek(end)
    return total

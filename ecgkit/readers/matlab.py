"""MATLAB's .mat files."""

import math
import re
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ecgkit.readers.arrays import Named, array_table, leads_of
from ecgkit.readers.hdf5 import hdf5_variables
from ecgkit.readers.limits import MAX_COLUMNS, require_size
from ecgkit.readers.names import file_name, is_personal
from ecgkit.readers.preamble import read_preamble
from ecgkit.readers.table import Table

COMPRESSED = 15
SHORTEST_LEAD = 50  # Shorter vectors are settings, such as a date or a filter.


def matlab_table(path: Path) -> Table:
    """The vectors and matrices in a .mat file, also inside structs and cells."""
    variables = dict(_flatten("", _variables(path)))
    settings = {
        re.sub(r" \d+$", "", name.rpartition(".")[2]): value.flat[0]
        for name, value in variables.items()
        if 0 < value.size < SHORTEST_LEAD and (value == value.flat[0]).all()
    }
    notes = [f"{name}: {value}" for name, value in settings.items()]
    if "isi" in settings:  # Biopac's name for the time between samples.
        notes.append(f"interval: {settings['isi']} {settings.get('isi_units', '')}")
    named: list[Named] = []
    for name, value in variables.items():
        leads = leads_of(name, value) if max(value.shape, default=0) >= SHORTEST_LEAD else []
        labels = _labels(variables, len(leads)) if len(leads) > 1 else None
        named += zip(labels, (lead for _, lead in leads), strict=True) if labels else leads
    named.sort(key=lambda lead: -len(lead[1]))
    return array_table(named[:MAX_COLUMNS], read_preamble(notes))


def _variables(path: Path) -> dict[str, Any]:
    from scipy.io import loadmat, whosmat
    from scipy.io.matlab import matfile_version

    with path.open("rb") as file:
        version = matfile_version(file)[0]
        if version == 2:
            return hdf5_variables(path)
        unpacked = f"Unpacked, {file_name(path)}"
        if version == 1:
            require_size(_unpacked_size(path), unpacked)
        claims = [
            math.prod(shape) * (1 if "int" in kind or kind in ("char", "logical") else 8)
            for _, shape, kind in whosmat(file)
        ]
        require_size(sum(claims), unpacked)
        return dict(loadmat(file, simplify_cells=True))


def _flatten(name: str, value: Any) -> Iterator[tuple[str, np.ndarray]]:
    if isinstance(value, dict):
        for key, item in value.items():
            if not key.startswith("__"):
                yield from _flatten(f"{name}.{key}".lstrip("."), item)
    elif isinstance(value, list) or getattr(value, "dtype", None) == "O":
        if all(isinstance(item, str) for item in value):
            yield name, np.array(list(value), dtype=str)
        else:
            for n, item in enumerate(value[:MAX_COLUMNS], 1):
                yield from _flatten(f"{name} {n}", item)
    elif (array := np.asarray(value)).dtype.kind in "iufU":
        yield name, array


def _labels(variables: dict[str, np.ndarray], count: int) -> list[str] | None:
    """The names of a matrix's leads, if a variable lists as many."""
    for name, value in variables.items():
        lists_leads = re.search(r"label|lead|chan|sig_?name", name, re.IGNORECASE)
        if lists_leads and value.dtype.kind == "U" and value.shape == (count,):
            return ["" if is_personal(label) else label.strip() for label in value.tolist()]
    return None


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

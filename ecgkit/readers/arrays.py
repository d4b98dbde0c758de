"""NumPy's .npy files, and any other arrays, as a table."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ecgkit.errors import EcgkitError
from ecgkit.readers.columns import PREVIEW_ROWS, Column
from ecgkit.readers.limits import require_samples, require_size
from ecgkit.readers.names import file_name
from ecgkit.readers.preamble import Stated
from ecgkit.readers.table import MOST_NAMELESS_COLUMNS, Rows, Table
from ecgkit.readers.units import unit_within


class Vector(NamedTuple):
    """`stated` is what the file says of this one alone. `written` is only for matching --lead."""

    name: str
    values: np.ndarray
    stated: Stated | None = None
    written: str = ""


def array_table(named: Sequence[Vector], stated: Stated, clocks: Sequence[bool] = ()) -> Table:
    """A table of 1-D arrays, which may differ in length."""
    if not named:
        raise EcgkitError(
            "The file holds no array of real numbers that could be a lead. Save one continuous "
            f"recording as a vector, or as a matrix of at most {MOST_NAMELESS_COLUMNS} leads."
        )
    columns = [
        Column(
            name,
            unit_within(name),
            np.array(values[:PREVIEW_ROWS], dtype=float),
            is_clock=bool(clocks) and clocks[place],
            written=written,
            length=len(values),
            stated=own,
        )
        for place, (name, values, own, written) in enumerate(named)
    ]

    def load(signal: int, time: int | None, _: float | None) -> Rows:
        require_samples(len(named[signal].values))
        stamps = None if time is None else np.array(named[time].values, dtype=float)
        return Rows(np.array(named[signal].values, dtype=np.float32), stamps)

    return Table(columns, load, stated)


def leads_of(name: str, array: np.ndarray) -> list[Vector]:
    """The vectors in an array, along its longer side. None if it is no signal."""
    array = np.squeeze(array)
    if array.dtype.kind not in "iuf" or array.ndim not in (1, 2) or not array.size:
        return []
    if array.ndim == 1:
        return [Vector(name, array)]
    rows = array if array.shape[0] < array.shape[1] else array.T
    if len(rows) > MOST_NAMELESS_COLUMNS:
        return []
    return [Vector(f"{name} {n}" if name else "", row) for n, row in enumerate(rows, 1)]


def npy_table(path: Path) -> Table:
    """The table in a .npy file."""
    form = np.lib.format
    with path.open("rb") as file:
        old = form.read_magic(file) == (1, 0)
        shape, _, kind = (form.read_array_header_1_0 if old else form.read_array_header_2_0)(file)
    if kind.hasobject:
        raise EcgkitError(
            f"{file_name(path)} holds pickled Python objects, which are unsafe to open. "
            "Save a plain array of numbers."
        )
    require_size(math.prod(shape) * kind.itemsize, f"By its header, {file_name(path)}")
    array = np.load(path, mmap_mode="r", allow_pickle=False)
    fields = [(name, array[name]) for name in kind.names] if kind.names else [("", array)]
    return array_table([lead for field in fields for lead in leads_of(*field)], Stated())

"""The variables of a MATLAB 7.3 file, which is HDF5, in the shapes that SciPy gives older ones."""

from pathlib import Path
from typing import Any

import numpy as np

from ecgkit.readers.limits import MAX_COLUMNS, require_size
from ecgkit.readers.names import file_name

MOST_NODES = 20 * MAX_COLUMNS  # Also ends a file that refers to itself.


def hdf5_variables(path: Path) -> dict[str, Any]:
    """Structs as dictionaries, cells as lists. Nothing that lies in another file is followed."""
    import h5py

    size = nodes = 0

    def load(node: Any) -> Any:
        nonlocal size, nodes
        if (nodes := nodes + 1) > MOST_NODES:
            raise ValueError("too many variables")
        if isinstance(node, h5py.Group):
            own = [key for key in node if isinstance(node.get(key, getlink=True), h5py.HardLink)]
            return {key: load(node[key]) for key in own if not key.startswith("#")}
        if node.external or node.is_virtual or node.attrs.get("MATLAB_empty"):
            return np.empty(0)
        require_size(size := size + node.nbytes, f"Unpacked, {file_name(path)}")
        values = np.asarray(node[()]).T  # MATLAB stores columns first.
        if h5py.check_dtype(ref=node.dtype):
            return [load(node.file[place]) for place in values.flat[:MAX_COLUMNS]]
        if node.attrs.get("MATLAB_class") == b"char":
            rows = ["".join(map(chr, row[:200])) for row in np.atleast_2d(values)[:MAX_COLUMNS]]
            return rows[0] if len(rows) == 1 else rows
        return np.squeeze(values)

    with h5py.File(path, "r") as file:
        return dict(load(file))

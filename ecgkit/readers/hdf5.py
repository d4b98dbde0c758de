"""The contents of an HDF5 file, such as MATLAB 7.3 writes, in the shapes that SciPy gives."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from ecgkit.readers.limits import MAX_COLUMNS, require_size
from ecgkit.readers.names import file_name
from ecgkit.readers.rehearsal import HDF5, rehearse

MOST_NODES = 20 * MAX_COLUMNS  # Also ends a file that refers to itself.
HDF5_START = b"\x89HDF\r\n\x1a\n"
_OWN_USE = r"MATLAB_|H5PATH|DIMENSION_|REFERENCE_|CLASS|_"  # Attributes that no user wrote.


def hdf5_variables(path: Path) -> dict[str, Any]:
    """Groups and structs as dictionaries, cells as lists. No link to another file is followed.

    Attributes join their group's members. A dataset that has some is a dictionary too, with its
    values under the key "".
    """
    import h5py

    rehearse(HDF5, path, path.stat().st_size)
    size = nodes = 0

    def load(node: Any) -> Any:
        nonlocal nodes
        if (nodes := nodes + 1) > MOST_NODES:
            raise ValueError("too many variables")
        about = {key: _plain(node.attrs[key]) for key in node.attrs if not re.match(_OWN_USE, key)}
        if isinstance(node, h5py.Group):
            own = [key for key in node if isinstance(node.get(key, getlink=True), h5py.HardLink)]
            return about | {key: load(node[key]) for key in own if not key.startswith("#")}
        values = read(node) if isinstance(node, h5py.Dataset) else np.empty(0)
        return about | {"": values} if about else values

    def read(node: Any) -> Any:
        nonlocal size
        if node.external or node.is_virtual or not node.size or node.attrs.get("MATLAB_empty"):
            return np.empty(0)
        require_size(size := size + node.nbytes, f"Unpacked, {file_name(path)}")
        values = np.asarray(node[()]).T  # MATLAB stores columns first.
        if h5py.check_dtype(ref=node.dtype):
            return [load(node.file[place]) for place in values.flat[:MAX_COLUMNS]]
        if node.attrs.get("MATLAB_class") == b"char":
            rows = ["".join(map(chr, row[:200])) for row in np.atleast_2d(values)[:MAX_COLUMNS]]
            return rows[0] if len(rows) == 1 else rows
        if values.dtype.names:
            return {name: np.squeeze(values[name]) for name in values.dtype.names}
        return _plain(values)

    with h5py.File(path, "r") as file:
        return dict(load(file))


def _plain(value: Any) -> Any:
    """Numbers as an array, and text as one string or a list of them."""
    array = np.squeeze(value)
    if array.dtype.kind not in "OSU":
        return array
    items = array.ravel()[:MAX_COLUMNS].tolist()
    texts = [one.decode(errors="replace") if isinstance(one, bytes) else one for one in items]
    texts = [text for text in texts if isinstance(text, str)]
    return texts[0] if len(texts) == 1 else texts

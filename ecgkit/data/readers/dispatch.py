"""From a path to the reader for its format."""

from pathlib import Path

from ecgkit.data.readers.recording import Recording
from ecgkit.data.readers.wfdb_record import read_wfdb
from ecgkit.errors import EcgkitError


def read_recording(
    path: str | Path, *, fs: float | None = None, lead: str | None = None
) -> Recording:
    """Read one lead of a recording."""
    path = Path(path)
    for header in (Path(f"{path}.hea"), path.with_suffix(".hea")):
        if header.is_file():
            return read_wfdb(header, fs, lead)
    raise EcgkitError("There is no such record. Give the path of its .hea file.")

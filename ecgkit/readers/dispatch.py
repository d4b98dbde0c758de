"""From a path to the reader for its format, which the file's first bytes tell."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from ecgkit.errors import EcgkitError
from ecgkit.readers.arrays import npy_table
from ecgkit.readers.bids import sidecar_path, with_sidecar
from ecgkit.readers.clinical import clinical_format, clinical_table
from ecgkit.readers.edf import EDF_START, read_edf
from ecgkit.readers.encoding import guess_encoding
from ecgkit.readers.failures import reading
from ecgkit.readers.hdf5 import HDF5_START, hdf5_variables
from ecgkit.readers.limits import require_rate, require_size
from ecgkit.readers.listings import is_listing
from ecgkit.readers.markup import xml_format
from ecgkit.readers.matlab import matlab_variables
from ecgkit.readers.names import file_name, in_any_case
from ecgkit.readers.peaks import MAX_ANNOTATION_BYTES, looks_like_annotations
from ecgkit.readers.recording import Recording
from ecgkit.readers.spreadsheet import spreadsheet_table
from ecgkit.readers.table import Table, read_table
from ecgkit.readers.text import gzip_table, text_file_table
from ecgkit.readers.variables import variables_table
from ecgkit.readers.wfdb_mending import MAX_HEADER_BYTES, files_of
from ecgkit.readers.wfdb_record import TOGETHER, read_wfdb

_SAMPLES = "Export the ECG's samples as CSV or EDF."
REFUSED = {
    rb"\x89PNG|\xff\xd8\xff|GIF8|II\*\0|MM\0\*|BM....\0{4}|RIFF....WEBP|....ftyp": (
        f"a picture, which holds no samples. {_SAMPLES}"
    ),
    rb"%PDF": f"a PDF, which holds only a picture of the ECG. {_SAMPLES}",
    rb"BZh|\xfd7zXZ|7z\xbc\xaf|Rar!": "an archive. Unpack it first.",
    rb"\xd0\xcf\x11\xe0": "an old Office file. Save it as an unlocked .xlsx or CSV.",
}
NO_RECORDS_PART = ("", ".csv", ".tsv", ".txt", ".bin", ".raw")  # Even if they end in zeros.


def read_recording(
    path: str | Path, *, fs: float | None = None, lead: str | None = None
) -> Recording:
    """Read one lead of a WFDB, EDF, BDF, MATLAB, HDF5, NumPy, Excel or delimited text file.

    With the extra `formats`, it also reads DICOM, HL7 aECG, Philips and GE MUSE XML, SCP-ECG,
    ISHNE and Biopac files.

    Parameters
    ----------
    path
        The file, of at most 1 GB and 48 hours. For a WFDB record, give its header (.hea) or its
        name without an extension.
    fs
        The sampling rate in Hz, from 50 to 40,000. It overrides the file's rate, and is needed if
        the file states none.
    lead
        The name of a lead or column, or its number from 1 as a string, such as "2". The default is
        the signal that is most likely an ECG, with lead II first.

    Returns
    -------
    Recording
        The signal, its rate and its unit. Its `describe` method says how the file was understood.

    Raises
    ------
    RateNeeded
        If `fs` is not given, and the file does not settle the rate.
    EcgkitError
        If the file cannot be read. The message says what to do.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> import numpy as np
    >>> from ecgkit.readers import read_recording
    >>> path = Path(tempfile.mkdtemp(), "ecg.csv")
    >>> np.savetxt(path, np.sin(np.arange(2500) / 20), header="ECG (mV)", comments="")
    >>> recording = read_recording(path, fs=250)
    >>> recording.signal.shape, recording.unit, recording.duration
    ((2500,), 'mV', 10.0)
    """
    path = Path(os.path.expanduser(path))
    if fs is not None:
        require_rate(fs)
    with reading(path, "a recording"), np.errstate(all="ignore"):
        if header := _wfdb_header(path):
            return read_wfdb(header, fs, lead)
        start, suffix = _first_bytes(path), path.suffix.lower()
        if re.match(EDF_START, start) or suffix in (".edf", ".bdf"):
            with reading(path, "an EDF or BDF file"):
                return read_edf(path, fs, lead)
        if table := _marked_table(path, start):
            return read_table(table, path, fs, lead)
        with _or_part_of_a_record(path):
            return read_table(with_sidecar(text_file_table(path), path), path, fs, lead)


def _marked_table(path: Path, start: bytes) -> Table | None:
    """The table of a file in any format but plain text."""
    if start.startswith(b"\x93NUMPY"):
        return npy_table(path)
    if start.startswith(b"PK\x03\x04"):
        return spreadsheet_table(path)
    if start.startswith(b"\x1f\x8b\x08"):
        return with_sidecar(gzip_table(path), path)
    if start.startswith(HDF5_START):
        return variables_table(hdf5_variables(path))
    is_old_matlab = path.suffix.lower() == ".mat" and 0 in start[:128]
    if re.match(rb"MATLAB \d\.\d MAT", start) or is_old_matlab:
        return variables_table(matlab_variables(path))
    if kind := clinical_format(path, start) or xml_format(path):
        with reading(path, f"in the {kind} format"):
            return clinical_table(path, kind)
    return None


def recording_files(path: str | Path) -> list[Path]:
    """The files that make up a recording, found without reading its signal."""
    path = Path(os.path.expanduser(path))
    with reading(path, "a recording"):
        if header := _wfdb_header(path):
            return [path, *files_of(header)]
        return [path, sidecar] if (sidecar := sidecar_path(path)) and sidecar.is_file() else [path]


def _wfdb_header(path: Path) -> Path | None:
    """The header of the record that the path names, or that it is a file of."""
    if not path.name:
        return None
    if not path.is_file():
        bare = Path(f"{path}.hea")
        beside = path.with_suffix(".hea") if path.suffix == ".dat" else bare
        return next((header for header in (bare, beside) if header.is_file()), None)
    if path.suffix.lower() == ".hea":
        if not path.with_suffix(".hea").is_file():
            raise EcgkitError(f"Rename {file_name(path)} to end in .hea, in small letters.")
        _first_bytes(path)
        return path.with_suffix(".hea")
    header = path.with_suffix(".hea")
    if header.is_file() and header.stat().st_size <= MAX_HEADER_BYTES:
        listed = os.fsencode(path.name) in re.split(rb"[\s/\\]+", header.read_bytes())
        return header if listed or path.suffix == ".atr" else None
    return None


@contextmanager
def _or_part_of_a_record(path: Path) -> Iterator[None]:
    """WFDB's files have no signature, and a text may end in .dat too. So text is tried first."""
    try:
        yield
    except EcgkitError:
        suffix = path.suffix.lower()
        if suffix == ".atr" or (suffix == ".dat" and not _is_text(path)):
            raise _without_header(path) from None
        is_possible = suffix not in NO_RECORDS_PART and path.stat().st_size <= MAX_ANNOTATION_BYTES
        if (
            is_possible
            and not _is_text(path)
            and looks_like_annotations(path.name, path.read_bytes())
        ):
            raise _without_header(path) from None
        raise


def _is_text(path: Path) -> bool:
    """Stricter than the text reader, since the bytes of a signal can all be letters."""
    with path.open("rb") as file:
        head = file.read(2**16)
    text = head.decode(guess_encoding(head), errors="replace")
    is_plain = len(re.findall(rb"[^\s -~]", head)) < len(head) / 20
    return is_plain or len(re.findall(r"[\d\s,;.:+-]", text)) > 0.6 * len(text)


def _without_header(path: Path) -> EcgkitError:
    name, header = file_name(path), in_any_case(path.with_suffix(".hea"))
    if header.is_file() and header.suffix != ".hea":
        return EcgkitError(f"Rename {file_name(header)} to end in .hea, in small letters.")
    if header.is_file():
        return EcgkitError(
            f"{name} is one part of a WFDB record. Open {file_name(header)} instead."
        )
    if path.suffix.lower() == ".dat":
        return EcgkitError(
            f"{name} is a WFDB signal file without its header, {file_name(header)}. {TOGETHER}"
        )
    return EcgkitError(
        f"{name} holds only WFDB annotations. They need the record's header {file_name(header)} "
        f"and its signal file, usually {file_name(path.with_suffix('.dat'))}. {TOGETHER}"
    )


def _first_bytes(path: Path) -> bytes:
    """The start of a file that is there, within the limit, and of no kind that is refused."""
    name = file_name(path)
    if not path.exists():
        for part in (Path(f"{path}.dat"), Path(f"{path}.atr")):
            if part.is_file():
                raise _without_header(part)
        raise EcgkitError(f"There is no file or WFDB record {name}. Check the path.")
    if not path.is_file():
        raise EcgkitError(f"{name} is a folder or a stream. Give the path of a saved file.")
    require_size(path.stat().st_size, name)
    with path.open("rb") as file:
        start = file.read(4096)
    if not start:
        raise EcgkitError(f"{name} is empty. Export the recording again.")
    if is_listing(start):
        raise EcgkitError(f"{name} lists annotations, not samples. Give the recording itself.")
    # DICOM's first bytes are free, and may be those of a picture. SCP-ECG's are a checksum.
    for mark, what in REFUSED.items():
        if re.match(mark, start, re.DOTALL) and not clinical_format(path, start):
            raise EcgkitError(f"{name} is {what}")
    return start

"""Simulated records on disk, as WFDB files."""

import atexit
import hashlib
import os
import shutil
import tempfile
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import numpy as np

from ecgkit import settings
from ecgkit.data.annotations import write_annotations
from ecgkit.data.catalog import record_files
from ecgkit.data.simulator.recordings import SimulatedRecording, simulate
from ecgkit.errors import EcgkitError

# Raise this whenever a record changes: stored records and derived arrays are keyed by it.
SIMULATOR_VERSION = 2
UNITS_PER_MV = 200


def simulated_folder(database: str, records: Iterable[str]) -> Path:
    """Write any of these simulated records that are missing, and return their folder.

    The folder is in ecgkit's cache, or is a temporary one if the cache cannot be written.

    Parameters
    ----------
    database : {"mitdb", "nstdb", "svdb"}
        The database that the records stand in for.
    records
        The names of the records, as strings. `ecgkit.data.record_names` lists them.

    Returns
    -------
    pathlib.Path
        The folder with each record's WFDB files: the header (.hea), the signal (.dat) and, except
        for a record of pure noise, the annotations (.atr).

    Examples
    --------
    >>> from ecgkit.data.simulator import simulated_folder
    >>> folder = simulated_folder("mitdb", ["100"])
    >>> (folder / "100.hea").is_file()
    True
    """
    files = {record: record_files(database, record) for record in records}
    subfolder = Path("simulated", str(SIMULATOR_VERSION), database)
    try:
        return _fill(settings.cache_folder() / subfolder, database, files)
    except OSError:
        try:
            return _fill(_spare_folder() / subfolder, database, files)
        except OSError as error:
            raise EcgkitError(
                f"Cannot write simulated records to {settings.cache_folder()} or to a temporary "
                f"folder: {error.strerror or error}. Set ECGKIT_CACHE to a writable folder."
            ) from error


@cache
def _spare_folder() -> Path:
    folder = tempfile.mkdtemp(prefix="ecgkit-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def _fill(folder: Path, database: str, files: dict[str, list[str]]) -> Path:
    for record, names in files.items():
        seal = f"{record}.sha256"
        if _is_intact(folder, names, seal):
            continue
        folder.mkdir(parents=True, exist_ok=True)
        # Whole files are renamed into place. Two writers are safe, as they write the same bytes.
        with tempfile.TemporaryDirectory(prefix=".partial-", dir=folder) as scratch:
            _write(simulate(database, record), record, scratch)
            Path(scratch, seal).write_bytes(_digest(Path(scratch), names))
            for name in (*names, seal):
                os.replace(Path(scratch, name), folder / name)
    return folder


def _is_intact(folder: Path, names: list[str], seal: str) -> bool:
    try:
        return (folder / seal).read_bytes() == _digest(folder, names)
    except OSError:
        return False


def _digest(folder: Path, names: list[str]) -> bytes:
    contents = b"".join((folder / name).read_bytes() for name in names)
    return hashlib.sha256(contents).hexdigest().encode()


def _write(recording: SimulatedRecording, name: str, folder: str) -> None:
    import wfdb  # Slow to import, and a warm cache never needs it.

    # Format 16 is plain little-endian integers. wfdb.wrsamp would check each one in Python.
    digital = np.rint(recording.signal * UNITS_PER_MV).astype("<i2")
    Path(folder, f"{name}.dat").write_bytes(digital.tobytes())
    wfdb.Record(
        record_name=name,
        n_sig=2,
        fs=recording.fs,
        sig_len=len(digital),
        file_name=[f"{name}.dat"] * 2,
        fmt=["16"] * 2,
        adc_gain=[UNITS_PER_MV] * 2,
        baseline=[0] * 2,
        units=["mV"] * 2,
        adc_res=[16] * 2,
        adc_zero=[0] * 2,
        init_value=digital[0].tolist(),
        checksum=digital.sum(axis=0).astype(np.int16).tolist(),
        block_size=[0] * 2,
        sig_name=list(recording.leads),
        comments=[f"Simulated by ecgkit (simulator {SIMULATOR_VERSION}); not a real patient."],
    ).wrheader(write_dir=folder, expanded=False)
    if recording.marks:
        samples, symbols, notes = map(list, zip(*recording.marks, strict=True))
        write_annotations(Path(folder, f"{name}.atr"), np.array(samples), symbols, aux_note=notes)

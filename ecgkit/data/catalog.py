"""Which records the course uses, and the checksum and size of each of their files."""

import hashlib
from functools import cache
from importlib.resources import files
from pathlib import Path

from ecgkit.errors import require_choice

VERSION = "1.0.0"
DATABASES = ("mitdb", "nstdb", "svdb")  # What the lessons use, and the simulator stands in for.
ALL_DATABASES = (*DATABASES, "ludb")  # Only the detector's experiment needs LUDB.


def folder_of(database: str) -> str:
    """Where PhysioNet keeps the records, below the database's own folder."""
    return "1.0.1/data" if database == "ludb" else VERSION


def rate_of(database: str) -> int:
    """Samples a second."""
    return {"svdb": 128, "ludb": 500}.get(database, 360)


def annotator_of(database: str) -> str:
    """The annotation files' extension. LUDB has a file for each lead, and we read lead II's."""
    return "ii" if database == "ludb" else "atr"


def _rows() -> list[list[str]]:
    table = files("ecgkit.data").joinpath("checksums.txt").read_text("ascii")
    return [line.split() for line in table.splitlines()]


@cache
def checksums() -> dict[str, str]:
    """SHA-256 by "database/file", as each database's SHA256SUMS.txt gives it."""
    return {name: checksum for name, checksum, _ in _rows()}


@cache
def sizes() -> dict[str, int]:
    """Bytes by "database/file", so that a download can be split and measured before it starts."""
    return {name: int(size) for name, _, size in _rows()}


def record_names(database: str = "mitdb") -> tuple[str, ...]:
    """List the records of a database that the course uses. Nothing is downloaded.

    The odd-numbered svdb and LUDB records are left out on purpose, as an untouched external test.

    Parameters
    ----------
    database : {"mitdb", "nstdb", "svdb", "ludb"}
        The MIT-BIH Arrhythmia Database (360 Hz), the MIT-BIH Noise Stress Test Database (360 Hz),
        the MIT-BIH Supraventricular Arrhythmia Database (128 Hz), or the Lobachevsky University
        Database (500 Hz).

    Returns
    -------
    tuple of str
        The names, as `load_record` takes them.

    Examples
    --------
    >>> from ecgkit.data import record_names
    >>> names = record_names("mitdb")
    >>> len(names), names[:3]
    (48, ('100', '101', '102'))
    """
    require_choice("database", database, ALL_DATABASES)
    return tuple(
        name.removeprefix(f"{database}/").removesuffix(".hea")
        for name in checksums()
        if name.startswith(f"{database}/") and name.endswith(".hea")
    )


def database_of(record: str) -> str:
    """The lessons' database that holds a record. No two of them share a name."""
    return next((name for name in DATABASES if record in record_names(name)), "mitdb")


def record_files(database: str, record: str) -> list[str]:
    """The names of a record's header, signal and (except for noise) annotation files."""
    require_choice(f"{database} record", record, record_names(database))
    names = [f"{record}.{extension}" for extension in ("hea", "dat", annotator_of(database))]
    return [name for name in names if f"{database}/{name}" in checksums()]


def is_intact(path: Path, database: str) -> bool:
    """Whether `path` holds the database's file of that name."""
    try:
        status = path.stat()
        digest = _sha256(path, status.st_size, status.st_mtime_ns)
    except OSError:
        return False
    return digest == checksums()[f"{database}/{path.name}"]


@cache
def _sha256(path: Path, *_version: int) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()

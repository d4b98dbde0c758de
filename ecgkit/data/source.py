"""Where records come from: the user's folder, a download, or the simulator.

The first request decides between real and simulated data for the whole process, so the two
never meet in one result.
"""

import hashlib
import os
import sys
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from ecgkit import settings
from ecgkit.data.catalog import DATABASES, VERSION, checksums, record_files, record_names
from ecgkit.data.download import Unreachable, download
from ecgkit.errors import EcgkitError, require_choice

SIMULATED_NOTICE = (
    "SIMULATED DATA: these are not real patients, and no figure is comparable with a paper's. "
    "For the real data, run `ecgkit data` while online (with ECGKIT_DATA unset), or set "
    "ECGKIT_DATA to a folder that holds the PhysioNet databases. Then restart."
)

# Whether the data is simulated, for each combination of settings that this process has used.
_decided: dict[tuple[str, Path, str], bool] = {}


def _settings() -> tuple[str, Path, str]:
    return settings.data_setting(), settings.cache_folder(), settings.mirror()


def is_simulated() -> bool:
    """Whether this process works on simulated records."""
    return settings.data_setting().lower() == "simulated" or _decided.get(_settings(), False)


def source_name() -> str:
    """The word that stored results carry: "physionet" or "simulated"."""
    return "simulated" if is_simulated() else "physionet"


def settle() -> None:
    """Keep to the present kind of data from now on."""
    _decided[_settings()] = is_simulated()


def prepare(*databases: str) -> str:
    """Make whole databases available, and return a sentence that says what data is in use.

    Name every database that you will need in one call: if one cannot be had, all are simulated.
    """
    databases = databases or ("mitdb",)
    for database in databases:
        require_choice("database", database, DATABASES)
    try:
        for database in databases:
            if not is_simulated():
                real_folder(database, record_names(database))
    except Unreachable as error:
        _fall_back(error)
    settle()
    return SIMULATED_NOTICE if is_simulated() else f"Real PhysioNet data: {', '.join(databases)}."


def locate(database: str, records: Iterable[str]) -> Path:
    """The folder that holds these records, after fetching or simulating them if need be."""
    records = list(records)
    for record in records:
        record_files(database, record)
    if not is_simulated():
        try:
            folder = real_folder(database, records)
        except Unreachable as error:
            _fall_back(error)
            print(SIMULATED_NOTICE, file=sys.stderr)
        else:
            settle()
            return folder
    from ecgkit.data.simulator import simulated_folder

    return simulated_folder(database, records)


def _fall_back(error: Unreachable) -> None:
    if _decided.get(_settings()) is False:
        raise EcgkitError(
            f"{error} Real data is already in use, and simulated data must not mix with it. "
            "To go on offline, restart with ECGKIT_DATA=simulated."
        ) from error
    _decided[_settings()] = True


def real_folder(database: str, records: Iterable[str]) -> Path:
    """The folder with the verified PhysioNet files of these records. It never falls back."""
    names = [name for record in records for name in record_files(database, record)]
    if root := settings.data_folder():
        return _users_folder(root, database, names)
    folder = downloads_folder() / database / VERSION
    wanted = [name for name in names if not _is_intact(folder / name, database)]
    if wanted:
        download(database, wanted, folder)
    return folder


def records_to_download(database: str) -> list[str]:
    """The records that the cache does not hold whole and intact."""
    folder = downloads_folder() / database / VERSION
    return [
        record
        for record in record_names(database)
        if not all(_is_intact(folder / name, database) for name in record_files(database, record))
    ]


def forecast() -> str:
    """Say what data a lesson would get now, at the cost of downloading one record at most."""
    if is_simulated() or settings.data_folder():
        return prepare()
    for database in DATABASES:
        if absent := records_to_download(database):
            try:
                real_folder(database, absent[:1])
            except Unreachable as error:
                return f"{error}\nUntil then, lessons that need {database} use {SIMULATED_NOTICE}"
            return "Real PhysioNet data. Lessons download what they need; `ecgkit data` gets all."
    return prepare(*DATABASES)


def downloads_folder() -> Path:
    """Where downloads go. Once complete, it can serve as ECGKIT_DATA or behind a mirror."""
    return settings.cache_folder() / "physionet"


def _users_folder(root: Path, database: str, names: list[str]) -> Path:
    cure = "Point ECGKIT_DATA at the folder with the databases, or unset it to download them."
    if not os.path.isdir(root):
        raise EcgkitError(f"ECGKIT_DATA is {root}, which is not a folder. {cure}")
    candidates = [
        root / database / VERSION,
        root / database,
        root / "files" / database / VERSION,
        root / "physionet.org" / "files" / database / VERSION,
        # PhysioNet's ZIP files unpack to the database's title; Windows nests that twice.
        *sorted(root.glob(f"mit-bih-*-{VERSION}")),
        *sorted(root.glob(f"mit-bih-*/mit-bih-*-{VERSION}")),
        root / VERSION,
        root,
    ]
    folder = max(candidates, key=lambda path: sum(os.path.isfile(path / name) for name in names))
    for name in names:
        if not os.path.isfile(folder / name):
            raise EcgkitError(f"ECGKIT_DATA is {root}, which lacks {database}/{name}. {cure}")
        if not _is_intact(folder / name, database):
            raise EcgkitError(
                f"{folder / name} is unreadable or fails its checksum. "
                "Copy it again from PhysioNet, or unset ECGKIT_DATA to download it."
            )
    return folder


def _is_intact(path: Path, database: str) -> bool:
    try:
        status = path.stat()
        digest = _sha256(path, status.st_size, status.st_mtime_ns)
    except OSError:
        return False
    return digest == checksums()[f"{database}/{path.name}"]


@cache
def _sha256(path: Path, *_version: int) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()

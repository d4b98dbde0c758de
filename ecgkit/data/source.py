"""Where records come from: the user's folder, a download, or the simulator.

The first request decides between real and simulated data for the whole process, so the two
never meet in one result.
"""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from ecgkit import settings
from ecgkit.data import catalog
from ecgkit.data.catalog import DATABASES, folder_of, is_intact, record_files, record_names
from ecgkit.data.download import Fetch, Unreachable, download, start
from ecgkit.errors import EcgkitError, require_choice

Records = Iterable[str | int] | str | int

SIMULATED_NOTICE = (
    "SIMULATED DATA: these are not real patients, and no figure is comparable with a paper's. "
    "For the real data, run `ecgkit data` while online (with ECGKIT_DATA unset), or set "
    "ECGKIT_DATA to a folder that holds the PhysioNet databases. Then restart."
)

# Whether the data is simulated, for each combination of settings that this process has used.
_decided: dict[tuple[str, Path, str], bool] = {}
# Why the simulator stood in, where it was not asked for.
_causes: dict[tuple[str, Path, str], str] = {}


def _settings() -> tuple[str, Path, str]:
    return settings.data_setting(), settings.cache_folder(), " ".join(settings.mirrors())


def is_simulated() -> bool:
    """Tell whether this process works on simulated records.

    It does if the environment variable `ECGKIT_DATA` is "simulated", or if the first request for
    real data could not reach a server. This function makes no such request, so call it after
    `prepare` or after loading a record.

    Returns
    -------
    bool
        True for simulated records, whose scores cannot be compared with a paper's.

    Examples
    --------
    >>> from ecgkit.data import is_simulated, load_record
    >>> record = load_record("100")
    >>> is_simulated() == record.simulated
    True
    """
    return settings.data_setting().lower() == "simulated" or _decided.get(_settings(), False)


def source_name() -> str:
    """The word that stored results carry: "physionet" or "simulated"."""
    return "simulated" if is_simulated() else "physionet"


def settle() -> None:
    """Keep to the present kind of data from now on."""
    _decided[_settings()] = is_simulated()


def prepare(*databases: str, records: Records | None = None) -> str:
    """Make databases available, and return a sentence that says what data is in use.

    The records come from the folder that the environment variable `ECGKIT_DATA` names, or else
    they are downloaded. If no server can be reached, simulated records take their place, unless
    real data is already in use: that raises an error. So name every database that you will need
    in one call. If one of them cannot be downloaded, all are simulated.

    Parameters
    ----------
    *databases : {"mitdb", "nstdb", "svdb", "ludb"}
        The databases, as `record_names` describes them. The default is "mitdb".
    records
        The name of a record, or several names, to fetch only those. The default is all records.
        `records=()` only finds out where data comes from, and leaves each later load to fetch
        what it uses.

    Returns
    -------
    str
        A message for the user, which says whether the data is real or simulated.

    Examples
    --------
    >>> from ecgkit.data import is_simulated, prepare
    >>> message = prepare("mitdb", records=["100", "101"])
    >>> ("SIMULATED" in message) == is_simulated()
    True
    """
    databases = databases or ("mitdb",)
    chosen = _by_database(databases, records)
    real = f"Real PhysioNet data: {', '.join(databases)}."
    if not is_simulated():
        # Part of a database may be all that a lesson needs, even offline. Its first load decides.
        needed = {name: some for name, some in chosen.items() if some or not _has_a_record(name)}
        if not needed:
            return real
        try:
            for database, names in needed.items():
                if names or settings.data_folder():
                    real_folder(database, names)
                else:
                    _make_contact(database)
        except Unreachable as error:
            _fall_back(error)
    settle()
    if _settings() in _causes:
        return f"{SIMULATED_NOTICE}\n{_causes[_settings()]}"
    return SIMULATED_NOTICE if is_simulated() else real


def fetch_behind(database: str, records: Records | None = None) -> Fetch:
    """Start downloading records (default: all) in the order given, and return at once.

    It prints nothing and never turns to the simulator: a failure is in the result's `error`, and
    another call tries again. Earlier calls, and whatever a cell is waiting for, go first.
    """
    names = _file_names(database, _by_database([database], records)[database])
    if is_simulated():
        cause = _causes.get(_settings())
        return Fetch.ended(database, EcgkitError(cause) if cause else None)
    try:
        if root := settings.data_folder():
            _users_folder(root, database, names)
            return Fetch.ended(database)
        return start(database, names, _downloads(database))
    except EcgkitError as error:
        return Fetch.ended(database, error)


def _by_database(databases: Iterable[str], records: Records | None) -> dict[str, list[str]]:
    known = {database: list(record_names(database)) for database in databases}
    if records is None:
        return known
    names = [str(name) for name in ([records] if isinstance(records, str | int) else records)]
    choices = [name for listed in known.values() for name in listed]
    for name in names:
        require_choice(f"{' or '.join(known)} record", name, choices)
    return {database: [name for name in names if name in known[database]] for database in known}


def _file_names(database: str, records: Iterable[str]) -> list[str]:
    return [name for record in records for name in record_files(database, record)]


def _downloads(database: str) -> Path:
    return downloads_folder() / database / folder_of(database)


def _is_downloaded(database: str, record: str) -> bool:
    folder = _downloads(database)
    return all(is_intact(folder / name, database) for name in record_files(database, record))


def _has_a_record(database: str) -> bool:
    return not settings.data_folder() and any(
        _is_downloaded(database, record) for record in record_names(database)
    )


def _make_contact(database: str) -> None:
    """Fetch the smallest missing file, which shows that a server delivers this database."""
    folder, names = _downloads(database), _file_names(database, record_names(database))
    names.sort(key=lambda name: catalog.sizes()[f"{database}/{name}"])
    missing = [name for name in names if not is_intact(folder / name, database)]
    download(database, missing[:1], folder)


_reader: ContextVar[Callable[[list[str]], None] | None] = ContextVar("reader", default=None)


@contextmanager
def watch_reading(listener: Callable[[list[str]], None]) -> Iterator[None]:
    """Tell `listener` the names of any records before they are read inside the block."""
    token = _reader.set(listener)
    try:
        yield
    finally:
        _reader.reset(token)


def locate(database: str, records: Iterable[str]) -> Path:
    """The folder that holds these records, after fetching or simulating them if need be."""
    records = list(records)
    for record in records:
        record_files(database, record)
    if listener := _reader.get():
        listener(records)
    if not is_simulated():
        try:
            folder = real_folder(database, records)
        except Unreachable as error:
            _fall_back(error)
        else:
            settle()
            return folder
    if database not in DATABASES:
        raise EcgkitError(f"{database} has no simulated stand-in. Use the real data for it.")
    from ecgkit.data.simulator import simulated_folder

    return simulated_folder(database, records)


def database_folder(database: str = "mitdb", records: Records | None = None) -> Path:
    """Give the folder that holds a database's WFDB files, to read them with other libraries.

    Missing files are downloaded first. With simulated data, the folder holds simulated records.

    Parameters
    ----------
    database : {"mitdb", "nstdb", "svdb", "ludb"}
        The database, as `record_names` describes it.
    records
        The name of a record, or several names, to fetch only those. The default is all records.

    Returns
    -------
    pathlib.Path
        The folder. It holds a `.hea`, a `.dat` and an annotation file for each record.

    Examples
    --------
    >>> import wfdb
    >>> from ecgkit.data import database_folder
    >>> folder = database_folder("mitdb", records=["100"])
    >>> wfdb.rdheader(str(folder / "100")).fs
    360
    """
    return locate(database, _by_database([database], records)[database])


def _fall_back(error: Unreachable) -> None:
    if _decided.get(_settings()) is False:
        raise EcgkitError(
            f"{error} Real data is already in use, and simulated data must not mix with it. "
            "To go on offline, restart with ECGKIT_DATA=simulated."
        ) from error
    _decided[_settings()] = True
    cause = f"{error} This kernel now stays on the simulator: restart it to try again."
    _causes[_settings()] = cause
    # Not every caller shows what `prepare` returns.
    print(f"Using SIMULATED DATA, not real patients. {cause}", file=sys.stderr)


def real_folder(database: str, records: Iterable[str]) -> Path:
    """The folder with the verified PhysioNet files of these records. It never falls back."""
    names = _file_names(database, records)
    if root := settings.data_folder():
        return _users_folder(root, database, names)
    download(database, names, _downloads(database))
    return _downloads(database)


def database_files(databases: Iterable[str] = catalog.ALL_DATABASES) -> Iterator[Path]:
    """Where each PhysioNet file is read from, in the user's folder or the cache."""
    for database in databases:
        names, root = _file_names(database, record_names(database)), settings.data_folder()
        folder = _likeliest_folder(root, database, names) if root else _downloads(database)
        yield from (folder / name for name in names)


def verified_files(database: str) -> list[Path]:
    """The intact PhysioNet files that are here already."""
    return [path for path in database_files([database]) if is_intact(path, database)]


def records_to_download(database: str) -> list[str]:
    """The records that the cache does not hold whole and intact."""
    return [record for record in record_names(database) if not _is_downloaded(database, record)]


def forecast() -> str:
    """Say what data a lesson would get now, at the cost of downloading one small file at most."""
    if is_simulated() or settings.data_folder():
        return prepare()
    for database in DATABASES:
        if records_to_download(database):
            try:
                _make_contact(database)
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
    folder = _likeliest_folder(root, database, names)
    for name in names:
        if not os.path.isfile(folder / name):
            raise EcgkitError(f"ECGKIT_DATA is {root}, which lacks {database}/{name}. {cure}")
        if not is_intact(folder / name, database):
            raise EcgkitError(
                f"{folder / name} is unreadable or fails its checksum. "
                "Copy it again from PhysioNet, or unset ECGKIT_DATA to download it."
            )
    return folder


def _likeliest_folder(root: Path, database: str, names: list[str]) -> Path:
    below = folder_of(database)
    candidates = [
        root / database / below,
        root / database,
        root / database / "data",
        root / "files" / database / below,
        root / "physionet.org" / "files" / database / below,
        # PhysioNet's ZIP files unpack to the database's title; Windows nests that twice.
        *sorted(root.glob(f"*-{below}")),
        *sorted(root.glob(f"*-database-*/*-{below}")),
        root / below,
        root,
    ]
    return max(candidates, key=lambda path: sum(os.path.isfile(path / name) for name in names))

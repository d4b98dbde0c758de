"""Which records the course uses, and the checksum of each of their files."""

from functools import cache
from importlib.resources import files

from ecgkit.errors import require_choice

VERSION = "1.0.0"
DATABASES = ("mitdb", "nstdb", "svdb")


@cache
def checksums() -> dict[str, str]:
    """SHA-256 by "database/file", as each database's SHA256SUMS.txt gives it."""
    lines = files("ecgkit.data").joinpath("checksums.txt").read_text("ascii").splitlines()
    return dict(line.split() for line in lines)


def record_names(database: str = "mitdb") -> tuple[str, ...]:
    """The records of a database that the course uses.

    The odd-numbered svdb records are left out on purpose: they stay an untouched external test.
    """
    require_choice("database", database, DATABASES)
    return tuple(
        name.removeprefix(f"{database}/").removesuffix(".hea")
        for name in checksums()
        if name.startswith(f"{database}/") and name.endswith(".hea")
    )


def record_files(database: str, record: str) -> list[str]:
    """The names of a record's header, signal and (except for noise) annotation files."""
    require_choice(f"{database} record", record, record_names(database))
    names = [f"{record}.{extension}" for extension in ("hea", "dat", "atr")]
    return [name for name in names if f"{database}/{name}" in checksums()]

"""Fetching database files from PhysioNet or a mirror."""

from pathlib import Path

from ecgkit.errors import EcgkitError


class Unreachable(EcgkitError):
    """The server cannot be reached. Only this error lets the simulator stand in."""


def download(database: str, names: list[str], folder: Path) -> None:
    """Fetch the named files of a database into `folder`."""
    raise NotImplementedError

"""Fetching database files: wait for them, or let them arrive behind the caller."""

import time
from pathlib import Path
from typing import Self

from ecgkit import settings
from ecgkit._runtime.files import require_folder
from ecgkit._runtime.progress import watch
from ecgkit.data import catalog
from ecgkit.data.orders import DownloadJob
from ecgkit.data.orders import Unreachable as Unreachable
from ecgkit.data.scheduler import TICK, scheduler
from ecgkit.errors import EcgkitError


class Fetch:
    """A download that runs behind the caller. The files are there once `done` has no `error`."""

    def __init__(self, order: DownloadJob, total: int = 0) -> None:
        self._order, self._total = order, total

    @classmethod
    def ended(cls, database: str, failure: EcgkitError | None = None) -> Self:
        """One that had nothing to fetch, or could not start."""
        order = DownloadJob(database)
        order.end(failure)
        return cls(order)

    @property
    def done(self) -> bool:
        """Whether it has ended: complete, failed or cancelled."""
        return self._order.done

    @property
    def error(self) -> str | None:
        """Why it ended early. It quotes the server, so escape it in a page."""
        return None if self._order.failure is None else str(self._order.failure)

    @property
    def fraction(self) -> float:
        """The share of the bytes that is on disk, from 0 to 1."""
        if not self._total:
            return float(self._order.failure is None)
        missing = sum(max(0, file.size - file.arrived) for file in self._order.files)
        return 1 - missing / self._total

    def describe(self) -> str:
        """One short sentence of progress."""
        database = self._order.database
        if self.done and self._order.failure is None:
            return f"The {database} records are ready."
        if self.done:
            return f"The download of {database} stopped at {self.fraction:.0%}."
        total = self._total / 1e6
        amount = f"{self.fraction * total:.1f} of {total:.1f} MB" if total >= 0.1 else "starting"
        return f"Downloading {database}: {amount}{scheduler().delay(self._order.files)}."

    def wait(self, timeout: float | None = None) -> bool:
        """Wait until it has ended, or for `timeout` seconds, and return `done`."""
        deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
        # In short steps, since Windows cannot interrupt a long one.
        while not self.done and (left := deadline - time.monotonic()) > 0:
            self._order.ended.wait(min(TICK, left))
        return self.done

    def cancel(self) -> None:
        """Ask for nothing more. Pieces on their way still arrive, and are kept."""
        if not self.done:
            with scheduler().changed:
                self._order.end(EcgkitError("The download was cancelled."))


def download(database: str, names: list[str], folder: Path) -> None:
    """Fetch the named files of a database into `folder`. Each appears whole and verified."""
    fetch = start(database, names, folder, is_urgent=True)
    try:
        watch(fetch)
    finally:
        fetch.cancel()
    if fetch._order.failure is not None:
        raise fetch._order.failure


def start(database: str, names: list[str], folder: Path, is_urgent: bool = False) -> Fetch:
    """Queue those of the named files that `folder` lacks, and return at once."""
    names = list(dict.fromkeys(names))
    wanted = [folder / name for name in names if not catalog.is_intact(folder / name, database)]
    if not wanted:
        return Fetch.ended(database)
    urls = settings.checked_mirrors()
    pieces = settings.cache_folder() / "partial" / database
    for needed in (folder, pieces):
        require_folder(needed, settings.CACHE_CURE)
    order = DownloadJob(database, is_urgent)
    scheduler().add(order, wanted, pieces, urls)
    return Fetch(order, sum(catalog.sizes()[f"{database}/{name}"] for name in names))

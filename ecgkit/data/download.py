"""Fetching database files from PhysioNet or a mirror."""

import hashlib
import io
import threading
import time
from pathlib import Path
from typing import Any, NamedTuple

from ecgkit import settings
from ecgkit.data.catalog import VERSION, checksums
from ecgkit.errors import EcgkitError
from ecgkit.files import atomic_path, require_folder
from ecgkit.progress import track


class Unreachable(EcgkitError):
    """The server cannot be reached. Only this error lets the simulator stand in."""


class Patience(NamedTuple):
    """Seconds to wait for the next byte of a file, and before each retry."""

    silence: float
    pauses: tuple[float, ...]


# Offline, the answer must come soon. A server that has delivered a file is worth waiting for.
FIRST_CONTACT = Patience(silence=6, pauses=(0.2, 0.5))
PROVEN = Patience(silence=30, pauses=(1, 2, 4))
SOCKET_TIMEOUT = 10
LARGEST_FILE = 16_000_000  # Six times the largest in the catalog.

_proven_mirrors: set[str] = set()


def download(database: str, names: list[str], folder: Path) -> None:
    """Fetch the named files of a database into `folder`. Each appears whole and verified."""
    mirror = settings.checked_mirror()
    require_folder(folder, settings.CACHE_CURE)
    for name in track(names, f"Downloading {database}"):
        content = _fetch(
            f"{mirror}/{database}/{VERSION}/{name}",
            checksums()[f"{database}/{name}"],
            PROVEN if mirror in _proven_mirrors else FIRST_CONTACT,
        )
        _proven_mirrors.add(mirror)
        with atomic_path(folder / name) as partial:
            partial.write_bytes(content)


def _fetch(url: str, checksum: str, patience: Patience) -> bytes:
    import pooch  # Slow to import, and needed only until the data is here.
    import requests

    downloader = pooch.HTTPDownloader(timeout=SOCKET_TIMEOUT)
    deadline = time.monotonic() + patience.silence
    wrong_content = False
    for pause in (0, *patience.pauses):
        time.sleep(pause)
        transfer = _Transfer(deadline, patience.silence)
        transfer.run(downloader, url)
        error, deadline = transfer.error, transfer.deadline
        if error is None:
            if hashlib.sha256(transfer.getvalue()).hexdigest() == checksum:
                return transfer.getvalue()
            wrong_content = True
        elif isinstance(error, requests.HTTPError) and error.response is not None:
            status = error.response.status_code
            error.response.close()
            if status in (404, 410):
                raise EcgkitError(
                    f"The server has no file at {url} (HTTP {status}). Set ECGKIT_MIRROR to a "
                    f"server that holds <database>/{VERSION}/<file>, or unset it for PhysioNet."
                )
            reason = f"the server answers HTTP {status}"
        elif isinstance(error, TimeoutError | requests.Timeout):
            reason = "the server does not answer"
        elif isinstance(error, requests.exceptions.SSLError):
            reason = "no secure connection; the wifi may want you to log in"
        else:
            reason = "the transfer keeps being cut" if transfer.tell() else "no connection"
        if time.monotonic() >= deadline:
            break
    if wrong_content:
        raise EcgkitError(
            f"{url} fails its checksum, so it was not kept. If your wifi has a login page, "
            "log in with a browser and try again. Otherwise check ECGKIT_MIRROR."
        )
    raise Unreachable(
        f"Cannot download {url}: {reason}. Check the network and try again, or set ECGKIT_DATA "
        "to a folder that holds the databases."
    ) from error


class _Oversized(Exception):
    """Ends a transfer that is too long to be the file."""


class _Transfer(io.BytesIO):
    """One attempt at a file. It collects in memory, so an abandoned one leaves nothing behind."""

    def __init__(self, deadline: float, silence: float) -> None:
        super().__init__()
        self.deadline = deadline
        self.silence = silence
        self.error: Exception | None = None

    def write(self, chunk: Any) -> int:
        if self.tell() > LARGEST_FILE:
            raise _Oversized
        self.deadline = time.monotonic() + self.silence
        return super().write(chunk)

    def run(self, downloader: Any, url: str) -> None:
        """Wait for as long as bytes keep coming."""

        def receive() -> None:
            try:
                downloader(url, self, None)
            except _Oversized:
                pass  # What arrived fails its checksum.
            except Exception as error:
                self.error = error

        # No socket timeout covers a DNS lookup, so the wait is on a thread that can be left.
        worker = threading.Thread(target=receive, daemon=True)
        worker.start()
        while worker.is_alive():
            if time.monotonic() >= self.deadline:
                self.error = TimeoutError()
                return
            worker.join(0.1)

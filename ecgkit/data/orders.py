"""What a download is waiting for: its files, and what each mirror has said of them."""

import threading
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from ecgkit import settings
from ecgkit.data import catalog
from ecgkit.data.mirrors import Failure, Mirror
from ecgkit.data.partial import Partial
from ecgkit.errors import EcgkitError


class Unreachable(EcgkitError):
    """No server will deliver. Only this error lets the simulator stand in."""


@dataclass(eq=False)
class File:
    """One file on its way."""

    database: str
    target: Path
    size: int
    checksum: str
    partial: Partial
    mirrors: list[Mirror] = field(default_factory=list)
    arrived: int = 0
    is_whole: bool = False
    is_elsewhere: bool = False
    error: EcgkitError | None = None
    # Failures since the last byte, and wrong contents, which new bytes do not make up for.
    strikes: Counter[Mirror] = field(default_factory=Counter)
    wrongs: Counter[Mirror] = field(default_factory=Counter)
    given_up: dict[Mirror, Failure] = field(default_factory=dict)

    def url(self, mirror: Mirror) -> str:
        return f"{mirror.url}/{self.database}/{catalog.folder_of(self.database)}/{self.target.name}"

    def ranked(self) -> list[Mirror]:
        """The mirrors still worth asking, best first."""
        return sorted(
            (mirror for mirror in self.mirrors if mirror not in self.given_up),
            key=lambda mirror: (
                not mirror.holds.get(self.database, True),
                not mirror.is_delivering,
            ),
        )

    def join(self) -> bool:
        self.is_whole = self.partial.finish(self.target, self.checksum)
        self.arrived = self.size if self.is_whole else 0
        return self.is_whole

    def verdict(self) -> EcgkitError:
        """What every mirror said, and what to do about it."""
        failures = {self.url(mirror): self.given_up[mirror] for mirror in self.mirrors}
        said = " ".join(f"Cannot download {url}: {failure}." for url, failure in failures.items())
        kinds = {failure.kind for failure in failures.values()}
        if "wrong" in kinds:
            return EcgkitError(
                f"{said} If your wifi has a login page, log in with a browser and try again. "
                "Otherwise check ECGKIT_MIRROR."
            )
        if kinds == {"missing"}:
            return EcgkitError(
                f"{said} Set ECGKIT_MIRROR to a server that holds "
                f"<database>/{catalog.VERSION}/<file>, or unset it for PhysioNet."
            )
        cure = "Wait a while" if "busy" in kinds else "Check the network"
        return Unreachable(
            f"{said} {cure} and try again: what has arrived is kept. "
            "Or set ECGKIT_DATA to a folder that holds the databases."
        )


@dataclass(eq=False)
class DownloadJob:
    """The files that one caller wants. Several jobs may share a file."""

    database: str
    is_urgent: bool = False
    files: list[File] = field(default_factory=list)
    failure: EcgkitError | None = None
    ended: threading.Event = field(default_factory=threading.Event)

    @property
    def done(self) -> bool:
        return self.ended.is_set()

    def end(self, failure: EcgkitError | None) -> None:
        """Only the first ending counts."""
        if not self.done:
            self.failure = failure
            self.ended.set()


def unwritable(error: OSError | EcgkitError) -> EcgkitError:
    if isinstance(error, EcgkitError):
        return error
    return EcgkitError(f"Cannot keep the download: {error}. {settings.CACHE_CURE}")

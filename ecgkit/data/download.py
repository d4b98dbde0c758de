"""Fetching database files: one queue for the process, and eight connections that serve it.

A daemon thread hands out pieces of the most urgent file, and each piece arrives on a daemon thread
of its own. All their shared state is guarded by the queue's one condition.
"""

import os
import threading
import time
from collections import Counter
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from ecgkit import settings
from ecgkit.data import catalog, mirrors
from ecgkit.data.mirrors import Failure, Mirror
from ecgkit.data.partial import Partial
from ecgkit.errors import EcgkitError
from ecgkit.files import require_folder
from ecgkit.progress import watch

TICK = 0.1  # Seconds between looks at the clock, and at files that another process holds.


class Unreachable(EcgkitError):
    """No server will deliver. Only this error lets the simulator stand in."""


@dataclass(eq=False)
class _File:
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
        return f"{mirror.url}/{self.database}/{catalog.VERSION}/{self.target.name}"


@dataclass(eq=False)
class _Request:
    file: _File
    mirror: Mirror
    start: int
    end: int
    sent_at: float = field(default_factory=time.monotonic)
    replied_at: float = 0
    received: int = 0


class Fetch:
    """A download that runs behind the caller. The files are there once `done` has no `error`."""

    def __init__(self, database: str, failure: EcgkitError | None = None) -> None:
        self._database, self._failure = database, failure
        self._files: list[_File] = []
        self._total = 0
        self._is_urgent = False
        self._ended = threading.Event()
        self._ended.set()  # Until it is given files.

    @property
    def done(self) -> bool:
        """Whether it has ended: complete, failed or cancelled."""
        return self._ended.is_set()

    @property
    def error(self) -> str | None:
        """Why it ended early. It quotes the server, so escape it in a page."""
        return None if self._failure is None else str(self._failure)

    @property
    def fraction(self) -> float:
        """The share of the bytes that is on disk, from 0 to 1."""
        if not self._total:
            return float(self._failure is None)
        return 1 - sum(max(0, file.size - file.arrived) for file in self._files) / self._total

    def describe(self) -> str:
        """One short sentence of progress."""
        if self.done and self._failure is None:
            return f"The {self._database} records are ready."
        if self.done:
            return f"The download of {self._database} stopped at {self.fraction:.0%}."
        total = self._total / 1e6
        amount = f"{self.fraction * total:.1f} of {total:.1f} MB" if total >= 0.1 else "starting"
        return f"Downloading {self._database}: {amount}{_queue().delay(self._files)}."

    def wait(self, timeout: float | None = None) -> bool:
        """Wait until it has ended, or for `timeout` seconds, and return `done`."""
        deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
        # In short steps, since Windows cannot interrupt a long one.
        while not self.done and (left := deadline - time.monotonic()) > 0:
            self._ended.wait(min(TICK, left))
        return self.done

    def cancel(self) -> None:
        """Ask for nothing more. Pieces on their way still arrive, and are kept."""
        if not self.done:
            with _queue().changed:
                self._end(EcgkitError("The download was cancelled."))

    def _end(self, failure: EcgkitError | None) -> None:
        if not self.done:
            self._failure = failure
            self._ended.set()


def download(database: str, names: list[str], folder: Path) -> None:
    """Fetch the named files of a database into `folder`. Each appears whole and verified."""
    fetch = start(database, names, folder, is_urgent=True)
    try:
        watch(fetch)
    finally:
        fetch.cancel()
    if fetch._failure is not None:
        raise fetch._failure


def start(database: str, names: list[str], folder: Path, is_urgent: bool = False) -> Fetch:
    """Queue those of the named files that `folder` lacks, and return at once."""
    fetch, names = Fetch(database), list(dict.fromkeys(names))
    if wanted := [name for name in names if not catalog.is_intact(folder / name, database)]:
        urls = settings.checked_mirrors()
        pieces = settings.cache_folder() / "partial" / database
        for needed in (folder, pieces):
            require_folder(needed, settings.CACHE_CURE)
        fetch._total = sum(catalog.sizes()[f"{database}/{name}"] for name in names)
        fetch._is_urgent = is_urgent
        _queue().add(fetch, [folder / name for name in wanted], pieces, urls)
    return fetch


class _Queue:
    def __init__(self) -> None:
        import requests  # Slow to import, and needed only until the data is here.

        self.changed = threading.Condition()
        self._session = requests.Session()
        self._mirrors: dict[str, Mirror] = {}
        self._files: dict[Path, _File] = {}
        self._fetches: list[Fetch] = []
        self._requests: list[_Request] = []
        self._is_running = False

    def add(self, fetch: Fetch, targets: list[Path], pieces: Path, urls: list[str]) -> None:
        with self.changed:
            self._sweep()
            for target in targets:
                if target not in self._files:
                    key = f"{fetch._database}/{target.name}"
                    size, checksum = catalog.sizes()[key], catalog.checksums()[key]
                    partial = Partial(pieces / target.name, size)
                    self._files[target] = _File(fetch._database, target, size, checksum, partial)
                file = self._files[target]
                file.mirrors = [self._mirrors.setdefault(url, Mirror(url)) for url in urls]
                file.error = None
                fetch._files.append(file)
            fetch._ended.clear()
            self._fetches.append(fetch)
            self._fetches.sort(key=lambda one: not one._is_urgent)
            if not self._is_running:
                threading.Thread(target=self._run, name="ecgkit-downloads", daemon=True).start()
                self._is_running = True
            self.changed.notify()

    def delay(self, files: list[_File]) -> str:
        """Why no bytes are coming, as the end of a sentence; empty while they are."""
        with self.changed:
            file = next((file for file in files if not file.is_whole), None)
            if file is None or any(request.replied_at for request in self._requests):
                return ""
            if self._requests:
                return ", waiting for the server's reply"
            for mirror in self._ranked(file):
                if (left := mirror.resume_at - time.monotonic()) > 0:
                    cause = str(mirror.failure).partition(":")[0]
                    return f", trying again in {left:.0f} s after {cause}"
            return ", shared with another kernel" if file.is_elsewhere else ""

    def _run(self) -> None:
        with self.changed:
            try:
                while self._fetches or self._requests:
                    self._time_out()
                    self._hand_out()
                    self._sweep()
                    self.changed.wait(TICK)
            finally:
                self._is_running = False
                for fetch in self._fetches:  # There are none, unless a bug ended the loop.
                    fetch._end(EcgkitError("The download broke off. Try again."))

    def _time_out(self) -> None:
        """No socket timeout covers a name lookup, so the thread is left behind."""
        for request in list(self._requests):
            waited = time.monotonic() - request.sent_at
            if not request.replied_at and waited > mirrors.PATIENCE.silence:
                self._requests.remove(request)
                self._blame(request.file, request.mirror, mirrors.silence())

    def _sweep(self) -> None:
        """End the fetches that are over, and let go of the files that nobody is working on."""
        for fetch in self._fetches:
            error = next((file.error for file in fetch._files if file.error), None)
            if error or all(file.is_whole for file in fetch._files):
                fetch._end(error)
        self._fetches = [fetch for fetch in self._fetches if not fetch.done]
        wanted = {file for fetch in self._fetches for file in fetch._files if not file.is_whole}
        busy = {request.file for request in self._requests}
        for file in list(self._files.values()):
            if file not in busy:
                file.partial.unlock()
                if file not in wanted:
                    del self._files[file.target]

    def _hand_out(self) -> None:
        """Start requests in order of urgency, until a file has to wait for a connection."""
        for file in [file for fetch in self._fetches if not fetch.done for file in fetch._files]:
            try:
                if not file.is_whole and (file.error or not self._serve(file)):
                    return
            except (OSError, EcgkitError) as error:
                file.error = _unwritable(error)
                return

    def _serve(self, file: _File) -> bool:
        """Ask for as much of a file as can be. True if that leaves room for the next file."""
        if not self._of(file):
            file.is_elsewhere = not file.partial.lock()
            if catalog.is_intact(file.target, file.database):
                file.is_whole, file.arrived = True, file.size
                return True
            file.arrived = file.size - sum(end - start for start, end in file.partial.gaps())
            if file.is_elsewhere:
                return True
            if file.arrived == file.size and self._join(file):
                return True
        while len(self._requests) < mirrors.CONNECTIONS and (mirror := self._choose(file)):
            # What a silent mirror was asked for is open to another. The first to reply gets it.
            taken = [
                (request.start, request.end)
                for request in self._of(file)
                if request.replied_at
                or request.mirror is mirror
                or not self._is_silent(request.mirror)
            ]
            gaps = file.partial.gaps(taken)
            if not gaps or (taken and mirror.gives_pieces is False):
                return True
            if mirror.gives_pieces is None and set(self._of(file)) & set(self._of(mirror)):
                return False  # The reply will tell whether this file can be split.
            begin, end = gaps[0]
            if mirror.gives_pieces is not False:
                end = begin + (end - begin) // max(1, round((end - begin) / mirror.piece))
            request = _Request(file, mirror, begin, end)
            self._requests.append(request)
            threading.Thread(target=self._receive, args=(request,), daemon=True).start()
        if not self._ranked(file) and not self._of(file):
            file.error = _verdict(file)
        return False

    def _of(self, owner: _File | Mirror) -> list[_Request]:
        return [request for request in self._requests if owner in (request.file, request.mirror)]

    def _ranked(self, file: _File) -> list[Mirror]:
        return sorted(
            (mirror for mirror in file.mirrors if mirror not in file.given_up),
            key=lambda mirror: (
                not mirror.holds.get(file.database, True),
                not mirror.is_delivering,
            ),
        )

    def _is_silent(self, mirror: Mirror) -> bool:
        now = time.monotonic()
        asked_at = min((request.sent_at for request in self._of(mirror)), default=now)
        return now - max(asked_at, mirror.heard_at) > mirrors.PATIENCE.second_opinion

    def _choose(self, file: _File) -> Mirror | None:
        """The best mirror that is neither resting nor silent, once it has a connection to spare."""
        for mirror in sorted(self._ranked(file), key=self._is_silent):
            rest = mirror.resume_at - time.monotonic()
            if rest > mirrors.PATIENCE.longest_retry_after and mirror.failure:
                file.given_up[mirror] = mirror.failure
            elif rest <= 0:
                return mirror if len(self._of(mirror)) < mirror.allows() else None
        return None

    def _receive(self, request: _Request) -> None:
        file, failure = request.file, None
        try:
            span = request.start, request.end
            with mirrors.ask(self._session, file.url(request.mirror), span, file.size) as reply:
                position, end = mirrors.span_of(reply, request.start, file.size)
                if self._accept(request, position, end):
                    self._store(request, reply, position)
        except Failure as error:
            failure = error
        except EcgkitError as error:
            file.error = error
        except Exception as error:
            failure = mirrors.explain(error, has_replied=bool(request.replied_at))
        finally:
            with self.changed:
                if request in self._requests:
                    self._requests.remove(request)
                    self._conclude(request, failure)
                self.changed.notify()

    def _accept(self, request: _Request, begin: int, end: int) -> bool:
        """Take up a reply, unless its piece has gone to another mirror in the meantime."""
        file, mirror = request.file, request.mirror
        with self.changed:
            if request not in self._requests:
                return False
            request.replied_at = mirror.heard_at = time.monotonic()
            mirror.has_delivered = mirror.is_delivering = True
            for rival in self._of(file):
                if rival.mirror is not mirror and not rival.replied_at:
                    self._requests.remove(rival)
                    rival.mirror.is_delivering = False
            if begin < request.start or end > request.end:
                mirror.gives_pieces = False
                if self._of(file) == [request]:
                    request.end = end
            elif request.end < file.size:
                mirror.gives_pieces = True
            self.changed.notify()
            return True

    def _store(self, request: _Request, reply: Any, position: int) -> None:
        """Write a reply's bytes as they come. `position` is where in the file they start."""
        file = request.file
        while position < request.end:
            chunk = reply.raw.read1(min(2**18, request.end - position), decode_content=True)
            if not chunk:
                raise Failure("busy", "the transfer keeps being cut")
            new = chunk[max(0, request.start - position) :]
            position += len(chunk)
            try:
                file.partial.append(request.start, new)
            except OSError as error:
                raise _unwritable(error) from error
            with self.changed:
                request.mirror.heard_at = time.monotonic()
                request.received += len(new)
                file.arrived += len(new)
        if reply.raw.length_remaining == 0:
            reply.raw.drain_conn()  # So that the next piece can use the same connection.

    def _conclude(self, request: _Request, failure: Failure | None) -> None:
        file, mirror = request.file, request.mirror
        if request.received:  # Even if it was cut: the rest is asked for at once.
            file.strikes.clear()
            waited = request.replied_at - request.sent_at
            if failure is None:
                mirror.note_piece(request.received, waited, time.monotonic() - request.replied_at)
        elif failure is not None:
            self._blame(file, mirror, failure)
        try:
            if request.received and not self._of(file) and not file.partial.gaps():
                if self._join(file):
                    mirror.holds[file.database] = True
                else:
                    self._blame(file, mirror, Failure("wrong", "the file fails its checksum"))
        except (OSError, EcgkitError) as error:
            file.error = _unwritable(error)

    def _join(self, file: _File) -> bool:
        file.is_whole = file.partial.finish(file.target, file.checksum)
        file.arrived = file.size if file.is_whole else 0
        return file.is_whole

    def _blame(self, file: _File, mirror: Mirror, failure: Failure) -> None:
        pauses, still_open = mirror.pauses(failure), len(self._of(mirror))
        count = file.wrongs if failure.kind == "wrong" else file.strikes
        pause = pauses[count[mirror]] if count[mirror] < len(pauses) else 0
        # With other connections open, their number may be the only trouble.
        if failure.kind in ("refused", "missing", "wrong") or not still_open:
            count[mirror] += 1
            if count[mirror] > len(pauses):
                file.given_up[mirror] = failure
        if failure.kind in ("refused", "missing", "wrong"):
            mirror.holds.setdefault(file.database, False)
        if failure.kind not in ("refused", "missing"):
            mirror.back_off(failure, pause, still_open)


@cache
def _queue_of(_process: int) -> _Queue:
    return _Queue()


_creating = threading.Lock()


def _queue() -> _Queue:
    with _creating:
        return _queue_of(os.getpid())  # A forked child has none of its parent's threads.


def _unwritable(error: OSError | EcgkitError) -> EcgkitError:
    if isinstance(error, EcgkitError):
        return error
    return EcgkitError(f"Cannot keep the download: {error}. {settings.CACHE_CURE}")


def _verdict(file: _File) -> EcgkitError:
    """What every mirror said, and what to do about it."""
    failures = {file.url(mirror): file.given_up[mirror] for mirror in file.mirrors}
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

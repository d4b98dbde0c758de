"""One queue of downloads for the process, and the eight connections that serve it.

A daemon thread hands out pieces of the most urgent file, and each piece arrives on a daemon thread
of its own. All their shared state is guarded by the scheduler's one condition.
"""

import os
import threading
import time
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from ecgkit.data import catalog, mirrors
from ecgkit.data.mirrors import Failure, Mirror
from ecgkit.data.orders import DownloadJob, File, unwritable
from ecgkit.data.partial import Partial
from ecgkit.errors import EcgkitError

TICK = 0.1  # Seconds between looks at the clock, and at files that another process holds.


@dataclass(eq=False)
class _Request:
    file: File
    mirror: Mirror
    start: int
    end: int
    sent_at: float = field(default_factory=time.monotonic)
    replied_at: float = 0
    received: int = 0


class Scheduler:
    """Serves orders, the urgent ones first and then the oldest."""

    def __init__(self) -> None:
        import requests  # Slow to import, and needed only until the data is here.

        self.changed = threading.Condition()
        self._session = requests.Session()
        self._mirrors: dict[str, Mirror] = {}
        self._files: dict[Path, File] = {}
        self._orders: list[DownloadJob] = []
        self._requests: list[_Request] = []
        self._is_running = False

    def add(self, order: DownloadJob, targets: list[Path], pieces: Path, urls: list[str]) -> None:
        with self.changed:
            self._sweep()
            for target in targets:
                if target not in self._files:
                    key = f"{order.database}/{target.name}"
                    size, checksum = catalog.sizes()[key], catalog.checksums()[key]
                    partial = Partial(pieces / target.name, size)
                    self._files[target] = File(order.database, target, size, checksum, partial)
                file = self._files[target]
                file.mirrors = [self._mirrors.setdefault(url, Mirror(url)) for url in urls]
                file.error = None
                order.files.append(file)
            self._orders.append(order)
            self._orders.sort(key=lambda one: not one.is_urgent)
            if not self._is_running:
                threading.Thread(target=self._run, name="ecgkit-downloads", daemon=True).start()
                self._is_running = True
            self.changed.notify()

    def delay(self, files: list[File]) -> str:
        """Why no bytes are coming, as the end of a sentence; empty while they are."""
        with self.changed:
            file = next((file for file in files if not file.is_whole), None)
            if file is None or any(request.replied_at for request in self._requests):
                return ""
            if self._requests:
                return ", waiting for the server's reply"
            for mirror in file.ranked():
                if (left := mirror.resume_at - time.monotonic()) > 0:
                    cause = str(mirror.failure).partition(":")[0]
                    return f", trying again in {left:.0f} s after {cause}"
            return ", shared with another kernel" if file.is_elsewhere else ""

    def _run(self) -> None:
        with self.changed:
            try:
                while self._orders or self._requests:
                    self._time_out()
                    self._hand_out()
                    self._sweep()
                    self.changed.wait(TICK)
            finally:
                self._is_running = False
                for order in self._orders:  # There are none, unless a bug ended the loop.
                    order.end(EcgkitError("The download broke off. Try again."))

    def _time_out(self) -> None:
        """No socket timeout covers a name lookup, so the thread is left behind."""
        for request in list(self._requests):
            waited = time.monotonic() - request.sent_at
            if not request.replied_at and waited > mirrors.PATIENCE.silence:
                self._requests.remove(request)
                self._blame(request.file, request.mirror, mirrors.silence())

    def _sweep(self) -> None:
        """End the orders that are over, and let go of the files that nobody is working on."""
        for order in self._orders:
            error = next((file.error for file in order.files if file.error), None)
            if error or all(file.is_whole for file in order.files):
                order.end(error)
        self._orders = [order for order in self._orders if not order.done]
        wanted = {file for order in self._orders for file in order.files if not file.is_whole}
        busy = {request.file for request in self._requests}
        for file in list(self._files.values()):
            if file not in busy:
                file.partial.unlock()
                if file not in wanted:
                    del self._files[file.target]

    def _hand_out(self) -> None:
        """Start requests in order of urgency, until a file has to wait for a connection."""
        for file in [file for order in self._orders if not order.done for file in order.files]:
            try:
                if not file.is_whole and (file.error or not self._serve(file)):
                    return
            except (OSError, EcgkitError) as error:
                file.error = unwritable(error)
                return

    def _serve(self, file: File) -> bool:
        """Ask for as much of a file as can be. True if that leaves room for the next file."""
        if not self._of(file):
            file.is_elsewhere = not file.partial.lock()
            if catalog.is_intact(file.target, file.database):
                file.is_whole, file.arrived = True, file.size
                return True
            file.arrived = file.size - sum(end - start for start, end in file.partial.gaps())
            if file.is_elsewhere:
                return True
            if file.arrived == file.size and file.join():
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
        if not file.ranked() and not self._of(file):
            file.error = file.verdict()
        return False

    def _of(self, owner: File | Mirror) -> list[_Request]:
        return [request for request in self._requests if owner in (request.file, request.mirror)]

    def _is_silent(self, mirror: Mirror) -> bool:
        now = time.monotonic()
        asked_at = min((request.sent_at for request in self._of(mirror)), default=now)
        return now - max(asked_at, mirror.heard_at) > mirrors.PATIENCE.second_opinion

    def _choose(self, file: File) -> Mirror | None:
        """The best mirror that is neither resting nor silent, once it has a connection to spare."""
        for mirror in sorted(file.ranked(), key=self._is_silent):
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
                overlaps = rival.start < end and begin < rival.end
                if overlaps and rival.mirror is not mirror and not rival.replied_at:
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
                raise unwritable(error) from error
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
                if file.join():
                    mirror.holds[file.database] = True
                else:
                    self._blame(file, mirror, Failure("wrong", "the file fails its checksum"))
        except (OSError, EcgkitError) as error:
            file.error = unwritable(error)

    def _blame(self, file: File, mirror: Mirror, failure: Failure) -> None:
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
def _scheduler_of(_process: int) -> Scheduler:
    return Scheduler()


_creating = threading.Lock()


def scheduler() -> Scheduler:
    with _creating:
        return _scheduler_of(os.getpid())  # A forked child has none of its parent's threads.

"""A loopback stand-in for PhysioNet, for tests and benchmarks: as slow and faulty as it is told."""

import re
import threading
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from socketserver import ThreadingTCPServer
from typing import NamedTuple, Self


class Reply(NamedTuple):
    """How to answer one request. The default is a right answer."""

    delay: float = 0  # Seconds before the first byte.
    status: int | None = None  # Send this status and `body`, and not the file.
    body: bytes = b""
    headers: tuple[tuple[str, str], ...] = ()
    share: float = 1  # Of the body; the connection is then cut.
    stall: float = 0  # Seconds before it is cut.


@dataclass
class Request:
    """One request, and which bytes of the file went out in answer."""

    path: str
    range: str | None
    number: int  # From 0, in order of arrival.
    open: int  # How many requests were being answered, with this one.
    at: float = field(default_factory=time.monotonic)
    start: int = 0
    sent: int = 0


class Mirror(ThreadingTCPServer):
    """Serves `root`, in PhysioNet's layout, inside a `with` block.

    `rate` is in bytes a second for each connection. `fault` may return a `Reply` for a request.
    All three options can be changed while it runs.
    """

    daemon_threads = True
    request_queue_size = 64

    def __init__(
        self,
        root: Path,
        rate: float | None = None,
        fault: Callable[[Request], Reply | None] = lambda request: None,
        ranges: bool = True,
    ) -> None:
        super().__init__(("127.0.0.1", 0), _Handler)
        self.root, self.rate, self.fault, self.ranges = root, rate, fault, ranges
        self.url = f"http://127.0.0.1:{self.server_address[1]}"
        self.requests: list[Request] = []
        self.open = 0
        self.lock, self.closing = threading.Lock(), threading.Event()

    def __enter__(self) -> Self:
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self.closing.set()
        self.shutdown()
        self.server_close()

    def sent(self) -> Counter[str]:
        """Bytes sent of each file, by path. Files of which nothing was sent are left out."""
        totals: Counter[str] = Counter()
        for request in self.requests:
            totals[request.path] += request.sent
        return +totals


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    server: Mirror

    def handle(self) -> None:
        with suppress(OSError):  # The client has gone.
            super().handle()

    def do_GET(self) -> None:
        mirror = self.server
        with mirror.lock:
            mirror.open += 1
            request = Request(self.path, self.headers["Range"], len(mirror.requests), mirror.open)
            mirror.requests.append(request)
        try:
            last = self._answer(request, mirror.fault(request) or Reply())
        finally:
            with mirror.lock:
                mirror.open -= 1
        self.wfile.write(last)  # Only now, or the client's next request could be counted beside it.

    def _answer(self, request: Request, reply: Reply) -> bytes:
        mirror, path = self.server, self.server.root / self.path.lstrip("/")
        if mirror.closing.wait(reply.delay):
            raise ConnectionAbortedError
        if reply.status or ".." in self.path or not path.is_file():
            self._begin(reply.status or 404, len(reply.body), dict(reply.headers))
            return reply.body
        body, headers = path.read_bytes(), dict(reply.headers)
        asked = mirror.ranges and re.fullmatch(r"bytes=(\d+)-(\d*)", request.range or "")
        if asked:
            request.start, end = int(asked[1]), int(asked[2] or len(body) - 1)
            headers["Content-Range"] = f"bytes {request.start}-{end}/{len(body)}"
            body = body[request.start : end + 1]
        self._begin(206 if asked else 200, len(body), headers)
        body, began = body[: int(len(body) * reply.share)], time.monotonic()
        while request.sent < len(body):
            step = max(1, int(mirror.rate / 20)) if mirror.rate else len(body)
            chunk = body[request.sent : request.sent + step]
            due = began + (request.sent + len(chunk)) / mirror.rate if mirror.rate else 0
            if mirror.closing.wait(max(0, due - time.monotonic())):
                raise ConnectionAbortedError
            if request.sent + len(chunk) == len(body) and reply.share == 1:
                request.sent += len(chunk)
                return chunk
            self.wfile.write(chunk)
            request.sent += len(chunk)
        mirror.closing.wait(reply.stall)
        self.close_connection = True
        return b""

    def _begin(self, status: int, length: int, headers: dict[str, str]) -> None:
        self.send_response_only(status)
        for name, value in {"Content-Length": str(length), **headers}.items():
            self.send_header(name, value)
        self.end_headers()

"""One server: asking it for part of a file, reading its answer, and how hard to press it."""

import html
import random
import re
import time
from contextlib import suppress
from dataclasses import dataclass, field
from email.utils import mktime_tz, parsedate_tz
from typing import Any, Literal, NamedTuple

from ecgkit.data.partial import Span

CONNECTIONS = 8
# A piece lasts about this long, so that an urgent file soon finds a free connection.
PIECE_SECONDS = 5
FIRST_PIECE, SMALLEST_PIECE = 250_000, 64_000


class Patience(NamedTuple):
    """Every wait of a download, in seconds."""

    silence: float = 30  # For a reply, or for its next byte.
    second_opinion: float = 2  # Of silence, before the next mirror is asked as well.
    busy: tuple[float, ...] = (1, 2, 4, 8, 16)  # Before each retry of a server that is there.
    absent: tuple[float, ...] = (0.2, 0.5)  # Offline, the answer must come soon.
    longest_retry_after: float = 120
    calm: float = 10  # Without a failure, before more connections are tried again.


PATIENCE = Patience()

Kind = Literal["unconnected", "silent", "busy", "refused", "missing", "wrong"]


class Failure(Exception):
    """A request that brought nothing. Its text is one plain line, whatever the server sent."""

    def __init__(self, kind: Kind, words: str, retry_after: float = 0) -> None:
        line = " ".join("".join(c if c.isprintable() else " " for c in words).split())
        super().__init__(line[:300].rstrip("."))
        self.kind, self.retry_after = kind, retry_after


@dataclass(eq=False)
class Mirror:
    """What this process has learned about a server."""

    url: str
    has_delivered: bool = False
    is_delivering: bool = False
    gives_pieces: bool | None = None  # Whether it honours Range; unknown until asked.
    holds: dict[str, bool] = field(default_factory=dict)  # By database.
    connections: int = CONNECTIONS
    piece: int = field(default_factory=lambda: FIRST_PIECE)
    heard_at: float = 0
    failed_at: float = 0
    resume_at: float = 0
    failure: Failure | None = None

    def allows(self) -> int:
        """How many requests it may have at once. A first contact is a single one."""
        return self.connections if self.has_delivered else 1

    def pauses(self, failure: Failure) -> tuple[float, ...]:
        """The wait before each retry that this kind of failure deserves."""
        if failure.kind in ("refused", "missing"):
            return ()
        if failure.kind == "silent":
            return PATIENCE.busy[:2] if self.has_delivered else ()
        is_there = self.has_delivered or failure.kind == "busy"
        return PATIENCE.busy if is_there and failure.kind != "wrong" else PATIENCE.absent

    def back_off(self, failure: Failure, pause: float, still_open: int) -> None:
        """Ask nothing for a while, and then on no more connections than it has just borne."""
        self.failure, self.failed_at, self.is_delivering = failure, time.monotonic(), False
        # The spread keeps a room from coming back in the same instant.
        pause = max(pause * random.uniform(1, 1.25), failure.retry_after)
        self.resume_at = max(self.resume_at, self.failed_at + pause)
        if self.has_delivered and failure.kind != "wrong":
            self.connections = max(1, min(self.connections, still_open))

    def note_piece(self, size: int, waited: float, took: float) -> None:
        """Learn from a piece that arrived whole."""
        self.is_delivering = True
        if time.monotonic() - self.failed_at > PATIENCE.calm:
            self.connections = min(CONNECTIONS, self.connections + 1)
        if size >= SMALLEST_PIECE / 2:
            seconds = max(PIECE_SECONDS, 4 * waited)  # Slow replies call for fewer requests.
            self.piece = max(SMALLEST_PIECE, int(size / max(took, 1e-3) * seconds))


def ask(session: Any, url: str, span: Span, size: int) -> Any:
    """Request a span of a file, and return once the reply's headers are in."""
    headers = {"Accept-Encoding": "identity"}
    if span != (0, size):
        headers["Range"] = f"bytes={span[0]}-{span[1] - 1 if span[1] < size else ''}"
    return session.get(url, headers=headers, stream=True, timeout=PATIENCE.silence)


def span_of(reply: Any, start: int, size: int) -> Span:
    """The part of the file that a reply carries. A `Failure` unless it includes `start`."""
    status, headers = reply.status_code, reply.headers
    if status == 206:
        stated = re.fullmatch(r"bytes (\d+)-(\d+)/(\d+|\*)", headers.get("Content-Range", ""))
        if stated and stated[3] in (str(size), "*") and int(stated[1]) <= start <= int(stated[2]):
            return int(stated[1]), min(size, int(stated[2]) + 1)
    elif status == 200:
        length = None if "Content-Encoding" in headers else headers.get("Content-Length")
        if length == str(size) or not (length or "html" in headers.get("Content-Type", "")):
            return 0, size
    elif status != 416:
        is_busy = status in (408, 429) or status >= 500
        kind: Kind = "busy" if is_busy else "missing" if status in (404, 410) else "refused"
        wait = _retry_after(headers) if is_busy else 0
        asked = f" (retry after {wait:.0f} s)" if wait else ""
        raise Failure(kind, f"HTTP {status} {reply.reason or ''}{asked}{_excerpt(reply)}", wait)
    raise Failure("wrong", f"the reply is not the file, so it fails its checksum{_excerpt(reply)}")


def silence() -> Failure:
    return Failure("silent", f"the server does not answer in {PATIENCE.silence:g} s")


def explain(error: BaseException, has_replied: bool) -> Failure:
    """A library's exception, in the words of the system call at its root."""
    causes = [error]
    while cause := causes[-1].__cause__ or causes[-1].__context__:
        causes.append(cause)
    root = causes[-1]
    words = getattr(root, "strerror", None) or str(root) or type(root).__name__
    if isinstance(root, TimeoutError):
        return silence()
    if has_replied:
        return Failure("busy", "the transfer keeps being cut")
    if any("SSL" in type(cause).__name__ for cause in causes):
        return Failure("unconnected", f"no secure connection ({words}); the wifi may want a login")
    # A server that accepts and then hangs up is struggling, not absent.
    is_dropped = isinstance(root, ConnectionResetError | ConnectionAbortedError)
    return Failure("busy" if is_dropped else "unconnected", f"no connection ({words})")


def _retry_after(headers: Any) -> float:
    stated = headers.get("Retry-After", "").strip()
    if re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?", stated):
        return float(stated)
    with suppress(ValueError, OverflowError):
        if then := parsedate_tz(stated):
            now = parsedate_tz(headers.get("Date", ""))  # Its clock may not be ours.
            return max(0, mktime_tz(then) - (mktime_tz(now) if now else time.time()))
    return 0


def _excerpt(reply: Any) -> str:
    """The start of what the server wrote, without markup."""
    with suppress(Exception):
        page = reply.raw.read1(4096, decode_content=True).decode()
        page = re.sub(r"(?is)<(head|style|script)\b.*?(</\1>|$)|<[^>]*(>|$)", " ", page)
        if words := " ".join(html.unescape(page).split()):
            return f': "{words[:160]}"'
    return ""

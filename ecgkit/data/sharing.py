"""Serving the verified database files to a room, and nothing else."""

import os
import re
import shlex
import socket
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from socketserver import ThreadingTCPServer

from ecgkit.data import catalog, source
from ecgkit.data.partial import Span
from ecgkit.errors import EcgkitError


class Share(ThreadingTCPServer):
    """A mirror of the files that are here now. A request's path is looked up, never opened."""

    daemon_threads = True
    allow_reuse_address = os.name != "nt"  # There it would let two servers take one port.
    request_queue_size = 512  # A room starts at once, with eight connections each.

    def __init__(self, host: str, port: int) -> None:
        if source.is_simulated():
            raise EcgkitError("Simulated records are not shared. Unset ECGKIT_DATA, and run again.")
        self.files: dict[str, tuple[str, Path]] = {
            f"/{database}/{catalog.folder_of(database)}/{path.name}": (database, path)
            for database in catalog.ALL_DATABASES
            for path in source.verified_files(database)
        }
        if not self.files:
            raise EcgkitError(
                "There are no verified files to share. Run `ecgkit data` first, or set "
                "ECGKIT_DATA to a folder that holds the databases."
            )
        self.address_family = socket.AF_INET6 if ":" in host else socket.AF_INET
        try:
            super().__init__((host, port), _Handler)
        except (OSError, TypeError) as error:  # TypeError: the name cannot be encoded.
            raise EcgkitError(
                f"Cannot listen on {host}, port {port}: {getattr(error, 'strerror', error)}. "
                "Give --host an address of this computer, and --port a free port."
            ) from error

    def __str__(self) -> str:
        host, port = str(self.server_address[0]), self.server_address[1]
        shared = {f"{database}/{path.name}" for database, path in self.files.values()}
        absent = sum(
            name.startswith(catalog.DATABASES) for name in catalog.checksums().keys() - shared
        )
        lines = [f"Sharing {len(self.files)} verified files, read-only, until you press Ctrl+C."]
        if absent:
            lines.append(f"Missing or damaged here: {absent}. `ecgkit data` fetches them.")
        hosts = (_own_addresses() or ["127.0.0.1"]) if host == "0.0.0.0" else [host]
        hosts = [socket.gethostname()] if host == "::" else hosts
        urls = [f"http://{f'[{one}]' if ':' in one else one}:{port}" for one in hosts]
        lines += [
            "Students run this in a macOS or Linux terminal, before `ecgkit lab`:",
            f"  export ECGKIT_MIRROR={shlex.quote(' '.join(urls))}",
            "or this at the top of a notebook, on any system:",
            f"  %env ECGKIT_MIRROR={' '.join(urls)}",
        ]
        if all(one.startswith("127.") or one == "::1" for one in hosts):
            lines.append("Only this computer can reach it. For a room, add --host 0.0.0.0.")
        return "\n".join(lines)


def _own_addresses() -> list[str]:
    """Any of them may be the room's network, and a student's kernel keeps to one that answers."""
    import psutil

    is_up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    return [
        entry.address
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name in is_up and entry.family == socket.AF_INET
        if not entry.address.startswith(("127.", "169.254."))
    ]


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    timeout = 60  # A laptop that has left must not keep its threads.
    server: Share

    def handle(self) -> None:
        with suppress(OSError):  # The student has gone.
            super().handle()

    def do_GET(self) -> None:
        database, path = self.server.files.get(self.path, ("", None))
        if path is None or not catalog.is_intact(path, database):
            self.send_error(HTTPStatus.NOT_FOUND, explain="Only verified database files are here")
            return
        size = path.stat().st_size
        asked = _range(self.headers.get("Range", ""), size)
        start, end = asked or (0, size)
        if start >= end:
            self.send_response(HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE)
            self.send_header("Content-Range", f"bytes */{size}")
        elif asked:
            self.send_response(HTTPStatus.PARTIAL_CONTENT)
            self.send_header("Content-Range", f"bytes {start}-{end - 1}/{size}")
        else:
            self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", "application/octet-stream")
        self.send_header("Content-Length", str(max(0, end - start)))
        self.send_header("Accept-Ranges", "bytes")
        self.end_headers()
        if self.command == "GET" and start < end:
            with path.open("rb") as file:
                self.connection.sendfile(file, start, end - start)

    do_HEAD = do_GET

    def log_message(self, *_: object) -> None:
        """A room's requests would scroll the students' line out of sight."""


def _range(header: str, size: int) -> Span | None:
    """The one span that a Range header asks for. HTTP lets any other kind be ignored."""
    asked = re.fullmatch(r"bytes=([0-9]{0,18})-([0-9]{0,18})", header.strip())
    if not asked or not any(asked.groups()):
        return None
    if not asked[1]:
        return max(0, size - int(asked[2])), size
    return int(asked[1]), min(size, int(asked[2] or size) + 1)

"""Downloads into an empty cache, from a slow loopback mirror of the real mitdb."""

import filecmp
import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from http.client import HTTPConnection
from pathlib import Path

from bench.mirror import Mirror, Reply, Request
from bench.timing import Clock, verdict
from ecgkit.data import catalog, source

RATE, SPEED_UP = 50_000, 6
ALONE_SECONDS, COMMAND_SECONDS = 10, 60  # All of `ecgkit data` would take six minutes.
RECORD, MITDB = "100", f"mitdb/{catalog.VERSION}"
LOAD = f"from ecgkit.data import load_record; print(load_record('{RECORD}').simulated)"
NEEDS_DATA = "Not measured: this needs the real data."


@contextmanager
def slow_mirror() -> Iterator[Mirror]:
    """All of mitdb, at 50 kB/s a connection."""
    with tempfile.TemporaryDirectory() as root:
        Path(root, MITDB).parent.mkdir()
        Path(root, MITDB).symlink_to(source.real_folder("mitdb", catalog.record_names()))
        with Mirror(Path(root), RATE) as mirror:
            yield mirror


def _run(arguments: list[str], urls: list[str], cache: str, seconds: float) -> str:
    """What a new Python prints, or nothing if it has to be stopped."""
    settings = {"ECGKIT_DATA": "", "ECGKIT_MIRROR": " ".join(urls), "ECGKIT_CACHE": cache}
    environment = {**os.environ, **settings, "no_proxy": "*"}
    with suppress(subprocess.TimeoutExpired):
        command = [sys.executable, *arguments]
        return subprocess.run(
            command, env=environment, capture_output=True, text=True, timeout=seconds
        ).stdout
    return ""


def _one_connection(mirror: Mirror) -> float:
    """Bytes a second."""
    connection = HTTPConnection("127.0.0.1", mirror.server_address[1])
    with Clock() as clock:
        connection.request("GET", f"/{MITDB}/{RECORD}.dat")
        received = len(connection.getresponse().read(RATE * ALONE_SECONDS))
    connection.close()
    return received / clock.wall


def downloads() -> Iterator[str]:
    """The first minute of `ecgkit data`, from a mirror held to 50 kB/s a connection"""
    if source.is_simulated():
        yield NEEDS_DATA
        return
    with slow_mirror() as mirror:
        alone = _one_connection(mirror)
    yield f"{f'one connection, for {ALONE_SECONDS} s':30}{alone / 1e3:5.0f} kB/s"
    with slow_mirror() as mirror, tempfile.TemporaryDirectory() as cache:
        with Clock() as clock:
            _run(["-m", "ecgkit", "data"], [mirror.url], cache, COMMAND_SECONDS)
        # What is on disk, so that bytes sent twice cannot count.
        kept = sum(path.stat().st_size for path in Path(cache).rglob("*") if path.is_file())
    speed, most = kept / clock.wall, max((one.open for one in mirror.requests), default=0)
    yield (
        f"{f'ecgkit data, for {clock.wall:.0f} s':30}{speed / 1e3:5.0f} kB/s on {most} connections "
        f"{speed / alone:4.1f} x {verdict(speed >= SPEED_UP * alone, f'at least {SPEED_UP} x')}"
    )


def _once(reply: Reply, ending: str = "") -> Callable[[Request], Reply | None]:
    """A fault for the first request whose path ends so."""
    left = [reply]
    return lambda request: left.pop() if request.path.endswith(ending) and left else None


def _survive(name: str, reply: Reply | None = None, ending: str = "", dead: str = "") -> str:
    files = catalog.record_files("mitdb", RECORD)
    with slow_mirror() as mirror, tempfile.TemporaryDirectory() as cache:
        if reply:
            mirror.fault = _once(reply, ending)
        started = time.perf_counter()
        is_simulated = _run(["-c", LOAD], [*dead.split(), mirror.url], cache, 300).strip()
        seconds, true = time.perf_counter() - started, mirror.root / MITDB
        same = filecmp.cmpfiles(true, Path(cache, "physionet", MITDB), files, shallow=False)[0]
        size = sum((true / file).stat().st_size for file in files)
    is_real, sent = is_simulated == "False" and same == files, mirror.sent().total()
    return (
        f"{name:30}{seconds:5.1f} s, {'real' if is_real else 'NO real'} data, {sent:,} bytes sent "
        f"of {size:,} {verdict(is_real and sent == size, 'real, nothing twice')}"
    )


def faults() -> Iterator[str]:
    """One record from that mirror, through each fault, with the real waits"""
    if source.is_simulated():
        yield NEEDS_DATA
        return
    yield _survive("no fault")
    yield _survive("a 7 s first reply", Reply(delay=7))
    yield _survive("a 429, Retry-After: 3", Reply(status=429, headers=(("Retry-After", "3"),)))
    yield _survive("a connection cut mid-file", Reply(share=0.5), ".dat")
    with socket.socket() as dead:
        dead.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{dead.getsockname()[1]}"
        yield _survive("a first mirror that refuses", dead=url)
        dead.listen()
        yield _survive("a first mirror that is silent", dead=url)

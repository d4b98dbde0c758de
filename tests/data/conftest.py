"""A tiny database and a loopback server for it, on which the real download code runs."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
import wfdb

from ecgkit.data import catalog, download, source

TINY_RECORDS = {
    ("mitdb", "100"): ["MLII", "V5"],
    ("mitdb", "102"): ["V5", "V2"],
    ("mitdb", "114"): ["V5", "MLII"],
    ("nstdb", "118e24"): ["MLII", "V1"],
    ("svdb", "800"): ["ECG1", "ECG2"],
}


@pytest.fixture(scope="session")
def tiny_files(tmp_path_factory):
    """Five short records in PhysioNet's layout."""
    root = tmp_path_factory.mktemp("tiny")
    random = np.random.default_rng(0)
    for (database, name), leads in TINY_RECORDS.items():
        folder = root / database / catalog.VERSION
        folder.mkdir(parents=True, exist_ok=True)
        signal = random.normal(size=(7200, 2))
        wfdb.wrsamp(name, 360, ["mV"] * 2, leads, signal, fmt=["212"] * 2, write_dir=str(folder))
        marks, notes = np.array([10, 300, 600, 900]), ["(N", "", "(AFIB", ""]
        wfdb.wrann(name, "atr", marks, list("+N+V"), aux_note=notes, write_dir=str(folder))
    return root


@pytest.fixture
def tiny(tiny_files, tmp_path, monkeypatch):
    """Make the tiny records the whole catalog, in a process that has used no data yet."""
    checksums = {
        f"{path.parts[-3]}/{path.name}": hashlib.sha256(path.read_bytes()).hexdigest()
        for path in sorted(tiny_files.glob("*/*/*"))
    }
    for module in (catalog, download, source):
        monkeypatch.setattr(module, "checksums", lambda: checksums)
    monkeypatch.setattr(source, "_decided", {})
    monkeypatch.setattr(download, "_proven_mirrors", set())
    for name in ("FIRST_CONTACT", "PROVEN"):
        monkeypatch.setattr(download, name, getattr(download, name)._replace(pauses=(0, 0)))
    monkeypatch.delenv("ECGKIT_DATA")
    monkeypatch.setenv("ECGKIT_CACHE", str(tmp_path / "cache"))
    return tiny_files


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        fault = self.server.fault(self.path)
        if fault == "hang":
            self.server.closing.wait()
            return
        if isinstance(fault, int):
            self.send_error(fault)
            return
        body = (self.server.root / self.path.lstrip("/")).read_bytes()
        body = b"<html>Please log in</html>" if fault == "login" else body
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        if fault in ("cut", "stall"):
            self.wfile.write(body[: len(body) // 2])
            self.server.closing.wait(None if fault == "stall" else 0)
            return
        for start in range(0, len(body), 1024):
            self.wfile.write(body[start : start + 1024])
            self.server.closing.wait(0.08 if fault == "slow" else 0)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tiny, monkeypatch):
    """The mirror. Set `server.fault` to a function from a URL's path to a way of failing."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as mirror:
        mirror.root, mirror.requests, mirror.closing = tiny, [], threading.Event()
        mirror.fault = lambda path: None
        threading.Thread(target=mirror.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("ECGKIT_MIRROR", f"http://127.0.0.1:{mirror.server_port}/")
        yield mirror
        mirror.closing.set()
        mirror.shutdown()

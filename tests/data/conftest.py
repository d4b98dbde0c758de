"""A tiny database and a loopback server for it, on which the real download code runs."""

import hashlib
from contextlib import ExitStack

import numpy as np
import pytest
import wfdb

from bench.mirror import Mirror
from ecgkit.data import catalog, mirrors, scheduler, source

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
    files = {f"{p.parts[-3]}/{p.name}": p.read_bytes() for p in sorted(tiny_files.glob("*/*/*"))}
    checksums = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
    monkeypatch.setattr(catalog, "checksums", lambda: checksums)
    monkeypatch.setattr(catalog, "sizes", lambda: {name: len(files[name]) for name in files})
    monkeypatch.setattr(source, "_decided", {})
    monkeypatch.setattr(source, "_causes", {})
    scheduler._scheduler_of.cache_clear()
    monkeypatch.setattr(mirrors, "PATIENCE", mirrors.Patience(busy=(0.01,) * 5, absent=(0, 0)))
    # A signal file has 21,600 bytes, so it goes in eight pieces, like a real one.
    monkeypatch.setattr(mirrors, "FIRST_PIECE", 2700)
    monkeypatch.delenv("ECGKIT_DATA")
    monkeypatch.setenv("ECGKIT_CACHE", str(tmp_path / "cache"))
    return tiny_files


@pytest.fixture
def patience(tiny, monkeypatch):
    """Change some of the waits."""
    return lambda **waits: monkeypatch.setattr(
        mirrors, "PATIENCE", mirrors.PATIENCE._replace(**waits)
    )


@pytest.fixture
def new_server(tiny):
    with ExitStack() as servers:
        yield lambda **options: servers.enter_context(Mirror(tiny, **options))


@pytest.fixture
def server(new_server, monkeypatch):
    """The mirror in use. Set its `fault`, `rate` or `ranges` to make it misbehave."""
    mirror = new_server()
    monkeypatch.setenv("ECGKIT_MIRROR", f"{mirror.url}/")
    return mirror

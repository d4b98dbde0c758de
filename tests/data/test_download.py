import socket
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from ecgkit import EcgkitError
from ecgkit.data import download as module
from ecgkit.data.download import Patience, Unreachable, download
from ecgkit.progress import report_progress

NAMES = ["100.hea", "100.dat", "100.atr"]
SIMULATION_ALLOWANCE = 3


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "downloads"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def originals(tiny, names=NAMES):
    return {name: (tiny / "mitdb/1.0.0" / name).read_bytes() for name in names}


def test_fetches_only_the_named_files_quietly_with_one_bar(server, tiny, folder, capfd):
    progress = []
    with report_progress(lambda *step: progress.append(step)):
        download("mitdb", NAMES, folder)
    assert contents(folder) == originals(tiny)
    assert server.requests == [f"/mitdb/1.0.0/{name}" for name in NAMES]
    assert progress == [("Downloading mitdb", done / 3) for done in range(3)]
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("fault", ["cut", "login", 503])
def test_a_passing_fault_is_retried(server, tiny, folder, fault):
    server.fault = lambda path: fault if server.requests.count(path) < 3 else None
    download("mitdb", NAMES, folder)
    assert contents(folder) == originals(tiny)


@pytest.mark.parametrize(
    ("fault", "reason"),
    [("cut", "being cut"), (500, "500"), (403, "403"), ("hang", "answer"), ("stall", "answer")],
)
def test_a_lasting_fault_is_unreachable_and_keeps_finished_files(
    server, tiny, folder, monkeypatch, fault, reason
):
    if reason == "answer":
        monkeypatch.setattr(module, "PROVEN", Patience(0.3, (0,)))
    server.fault = lambda path: fault if path.endswith(".dat") else None
    with pytest.raises(Unreachable, match=reason):
        download("mitdb", NAMES, folder)
    assert contents(folder) == originals(tiny, ["100.hea"])


def test_a_refused_connection_is_unreachable(tiny, folder):
    with pytest.raises(Unreachable, match="no connection"):
        download("mitdb", NAMES, folder)


def test_a_name_lookup_that_hangs_is_unreachable(tiny, folder, monkeypatch):
    released = threading.Event()

    def hang(*_):
        released.wait()
        raise socket.gaierror

    monkeypatch.setattr(socket, "getaddrinfo", hang)
    monkeypatch.setattr(module, "FIRST_CONTACT", Patience(0.2, (0,)))
    with pytest.raises(Unreachable, match="does not answer"):
        download("mitdb", NAMES, folder)
    released.set()


def test_the_offline_wait_leaves_time_to_simulate_within_ten_seconds():
    patience = module.FIRST_CONTACT
    assert patience.silence + max(patience.pauses) + SIMULATION_ALLOWANCE <= 10


def test_a_slow_transfer_outlasts_the_patience_for_silence(server, tiny, folder, monkeypatch):
    monkeypatch.setattr(module, "FIRST_CONTACT", Patience(1.2, ()))
    server.fault = lambda path: "slow"  # 22 pieces, 0.08 s apart.
    download("mitdb", ["100.dat"], folder)
    assert contents(folder) == originals(tiny, ["100.dat"])


@pytest.mark.parametrize(("fault", "words"), [("login", "checksum.*login page"), (404, "404")])
def test_a_wrong_answer_is_a_plain_error(server, folder, fault, words):
    server.fault = lambda path: fault
    with pytest.raises(EcgkitError, match=words) as caught:
        download("mitdb", NAMES, folder)
    assert caught.type is EcgkitError
    assert contents(folder) == {}


@pytest.mark.parametrize(
    "mirror",
    ["localhost", "/data", "ftp://localhost", "http://", "http://localhost:x", "http://[::1"],
)
def test_a_malformed_mirror_is_a_plain_error(tiny, folder, monkeypatch, mirror):
    monkeypatch.setenv("ECGKIT_MIRROR", mirror)
    with pytest.raises(EcgkitError, match="ECGKIT_MIRROR is") as caught:
        download("mitdb", NAMES, folder)
    assert caught.type is EcgkitError


def test_an_unwritable_cache_is_a_plain_error_even_offline(tiny, folder):
    folder.write_text("a file is in the way")
    with pytest.raises(EcgkitError, match="ECGKIT_CACHE") as caught:
        download("mitdb", NAMES, folder / "mitdb")
    assert caught.type is EcgkitError


def test_downloads_into_one_folder_at_once(server, tiny, folder):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: download("mitdb", NAMES, folder), range(4)))
    assert contents(folder) == originals(tiny)

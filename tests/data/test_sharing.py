import re
import shutil
import socket
import threading
from http.client import HTTPConnection
from types import SimpleNamespace

import psutil
import pytest

from ecgkit.cli import main
from ecgkit.data import catalog, prepare, source
from ecgkit.data.sharing import Share

pytestmark = pytest.mark.slow

SIGNAL = "/mitdb/1.0.0/100.dat"


@pytest.fixture
def teacher(tiny):
    return shutil.copytree(tiny, source.downloads_folder())


@pytest.fixture
def share(teacher):
    (teacher / "mitdb/1.0.0/notes.txt").write_text("mine")
    with Share("127.0.0.1", 0) as share:
        threading.Thread(target=share.serve_forever, args=(0.01,), daemon=True).start()
        yield share
        share.shutdown()


def ask(share, path, method="GET", **headers):
    connection = HTTPConnection(*share.server_address)
    connection.request(method, path, headers=headers)
    reply = connection.getresponse()
    answer = reply.status, reply.read(), reply.headers["Content-Range"]
    connection.close()
    return answer


def test_a_student_gets_everything_with_the_printed_line(share, tiny, tmp_path, monkeypatch):
    monkeypatch.setenv("ECGKIT_MIRROR", re.search("export ECGKIT_MIRROR=(.*)", str(share))[1])
    monkeypatch.setenv("ECGKIT_CACHE", str(tmp_path / "student"))
    assert prepare(*catalog.DATABASES).startswith("Real")
    for path in tiny.glob("*/*/*"):
        copy = tmp_path / "student/physionet" / path.relative_to(tiny)
        assert copy.read_bytes() == path.read_bytes()


@pytest.mark.parametrize(
    ("asked", "status", "part", "stated"),
    [
        ("bytes=10-19", 206, slice(10, 20), "bytes 10-19/21600"),
        ("bytes=21590-", 206, slice(-10, None), "bytes 21590-21599/21600"),
        ("bytes=21590-99999", 206, slice(-10, None), "bytes 21590-21599/21600"),
        ("bytes=-10", 206, slice(-10, None), "bytes 21590-21599/21600"),
        ("bytes=21600-", 416, slice(0), "bytes */21600"),
        ("bytes=0-1,5-6", 200, slice(None), None),
    ],
)
def test_ranges(share, tiny, asked, status, part, stated):
    content = (tiny / SIGNAL[1:]).read_bytes()
    assert ask(share, SIGNAL, Range=asked) == (status, content[part], stated)


def test_nothing_else_is_served(share, teacher):
    others = ["/", "/mitdb/1.0.0/", "/mitdb/1.0.0/notes.txt", "/mitdb/1.0.0/../1.0.0/notes.txt"]
    assert {ask(share, path)[0] for path in [*others, "/../partial/mitdb/100.dat/0"]} == {404}
    assert {ask(share, SIGNAL, method)[0] for method in ("PUT", "POST", "DELETE")} == {501}
    assert ask(share, SIGNAL, "HEAD")[:2] == (200, b"")
    (teacher / SIGNAL[1:]).write_bytes(b"damaged since")
    assert ask(share, SIGNAL)[0] == 404


def test_the_command_binds_to_loopback_and_says_what_is_missing(teacher, monkeypatch, capsys):
    def ctrl_c(_):
        raise KeyboardInterrupt

    (teacher / SIGNAL[1:]).unlink()
    monkeypatch.setattr(Share, "serve_forever", ctrl_c)
    assert main(["data", "--serve", "--port", "0"]) == 0
    expected = r"(?s)14 verified.*damaged here: 1\..*MIRROR=http://127.0.0.1:\d+\n.*Only this"
    assert re.search(expected, capsys.readouterr().out)


def test_a_room_is_told_the_computers_own_address(share, monkeypatch):
    cards = {"lo": "127.0.0.1", "wifi": "192.168.1.7", "cable": "10.0.0.2"}
    entries = {n: [SimpleNamespace(family=socket.AF_INET, address=a)] for n, a in cards.items()}
    states = {name: SimpleNamespace(isup=name != "cable") for name in cards}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: entries)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: states)
    monkeypatch.setattr(share, "server_address", ("0.0.0.0", 8000))  # It stays on loopback.
    assert "export ECGKIT_MIRROR=http://192.168.1.7:8000\n" in str(share)
    assert "Only this" not in str(share)


def test_a_taken_port_is_a_plain_error(share, capsys):
    assert main(["data", "--serve", "--port", str(share.server_address[1])]) == 2
    assert "free port" in capsys.readouterr().err


@pytest.mark.parametrize(("data", "words"), [("", "Run `ecgkit data`"), ("simulated", "Unset")])
def test_without_real_files_nothing_is_served(tiny, monkeypatch, capsys, data, words):
    monkeypatch.setenv("ECGKIT_DATA", data)
    assert main(["data", "--serve"]) == 2
    assert words in capsys.readouterr().err

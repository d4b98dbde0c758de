import os
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from email.utils import formatdate
from itertools import groupby, pairwise

import pytest

from bench.mirror import Reply
from ecgkit import EcgkitError, settings
from ecgkit._runtime.progress import report_progress
from ecgkit.data import catalog, mirrors
from ecgkit.data.download import Unreachable, download, start

pytestmark = pytest.mark.slow

NAMES = ["100.hea", "100.dat", "100.atr"]
ALL = [f"{record}.{ending}" for record in (100, 102, 114) for ending in ("hea", "dat", "atr")]
LOGIN = Reply(status=200, body=b"<html>Please log in</html>")
HANG = Reply(delay=600)


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "downloads"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def originals(tiny, names=NAMES):
    return {name: (tiny / "mitdb/1.0.0" / name).read_bytes() for name in names}


def assert_real_and_sent_once(server, folder, names=NAMES):
    true = originals(server.root, names)
    assert contents(folder) == true
    assert server.sent() == {f"/mitdb/1.0.0/{name}": len(true[name]) for name in names}


def first(reply, ending=""):
    """A fault for the first request whose path ends so."""
    replies = [reply]
    return lambda request: replies.pop() if request.path.endswith(ending) and replies else None


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def pieces():
    return settings.cache_folder() / "partial/mitdb/100.dat"


def kept():
    return sum(path.stat().st_size for path in pieces().glob("*"))


def test_fetches_only_the_named_files_quietly(server, folder, capfd):
    progress = []
    with report_progress(lambda *step: progress.append(step)):
        download("mitdb", NAMES + NAMES, folder)
    assert_real_and_sent_once(server, folder)
    assert progress[0][0].startswith("Downloading mitdb")
    assert not pieces().exists()
    assert capfd.readouterr() == ("", "")


def test_eight_connections_share_even_one_file_and_there_are_never_more(server, folder):
    server.rate = 5000
    download("mitdb", ALL[:6], folder)
    assert_real_and_sent_once(server, folder, ALL[:6])
    assert max(request.open for request in server.requests) == 8
    assert sum(request.path.endswith("100.dat") for request in server.requests) == 8


def test_a_first_reply_of_seven_seconds_is_waited_for(server, folder, patience):
    real, scale = mirrors.Patience(), 0.2
    assert real.silence == 30
    patience(silence=real.silence * scale, second_opinion=real.second_opinion * scale)
    server.fault = first(Reply(delay=7 * scale))
    download("mitdb", NAMES, folder)
    assert_real_and_sent_once(server, folder)
    assert sum(request.path.endswith(".hea") for request in server.requests) == 1


def test_a_slow_transfer_outlasts_the_patience_for_silence(server, folder, patience):
    patience(silence=1)
    server.rate, server.ranges = 15_000, False
    download("mitdb", ["100.dat"], folder)
    assert_real_and_sent_once(server, folder, ["100.dat"])


@pytest.mark.parametrize(
    "headers",
    [
        {"Retry-After": "1"},
        {"Retry-After": formatdate(1001, usegmt=True), "Date": formatdate(1000, usegmt=True)},
    ],
    ids=["seconds", "date"],
)
def test_retry_after_is_honoured_and_shown(server, folder, headers):
    server.fault, labels = first(Reply(status=429, headers=tuple(headers.items()))), []
    with report_progress(lambda label, _: labels.append(label)):
        download("mitdb", NAMES, folder)
    assert_real_and_sent_once(server, folder)
    assert server.requests[1].at - server.requests[0].at >= 1
    assert any("after HTTP 429 Too Many Requests" in label for label in labels)


@pytest.mark.parametrize("stated", ["soon", "-5", "nan", "Thu, 01 Jan 1970 00:00:00 GMT"])
def test_a_useless_retry_after_is_passed_over(server, folder, stated):
    server.fault = first(Reply(status=503, headers=(("Retry-After", stated),)))
    download("mitdb", NAMES, folder)
    assert_real_and_sent_once(server, folder)


def test_a_long_retry_after_is_reported_and_still_honoured(server, folder):
    server.fault = first(Reply(status=429, headers=(("Retry-After", "3600"),)))
    for _ in range(2):
        with pytest.raises(Unreachable, match="retry after 3600 s"):
            download("mitdb", NAMES, folder)
    assert len(server.requests) == 1


@pytest.mark.parametrize("status", [429, 500, 503])
def test_a_busy_server_gets_longer_and_longer_pauses(server, folder, patience, status):
    pauses = (0.05, 0.15, 0.3)
    patience(busy=pauses)
    server.fault = lambda request: Reply(status=status) if request.number < 3 else None
    download("mitdb", NAMES, folder)
    assert_real_and_sent_once(server, folder)
    for pause, (one, next_one) in zip(pauses, pairwise(server.requests), strict=False):
        assert next_one.at - one.at >= pause


@pytest.mark.parametrize("stall", [0, 600])
def test_a_cut_or_stalled_file_is_resumed_where_it_stopped(server, folder, patience, stall):
    patience(silence=1)
    server.fault = first(Reply(share=0.5, stall=stall), ".dat")
    download("mitdb", NAMES, folder)
    assert_real_and_sent_once(server, folder)
    assert any(str(request.range).startswith("bytes=1350-") for request in server.requests)


def test_a_link_that_cuts_every_reply_still_gets_there(server, folder):
    server.fault = lambda request: Reply(share=0.5) if request.number < 40 else None
    download("mitdb", ["100.dat"], folder)
    assert_real_and_sent_once(server, folder, ["100.dat"])


def test_a_server_that_ignores_range_is_asked_once_for_each_file(server, folder):
    server.ranges = False
    download("mitdb", ALL, folder)
    assert_real_and_sent_once(server, folder, ALL)
    assert len(server.requests) == len(ALL)


def test_a_cut_file_is_whole_from_a_server_that_ignores_range(server, tiny, folder):
    server.ranges, server.fault = False, first(Reply(share=0.5), ".dat")
    download("mitdb", NAMES, folder)
    assert contents(folder) == originals(tiny)


@pytest.mark.parametrize(
    "left", [{"0": b"?" * 5000}, {"0": b"?" * 50_000}, {"99999": b"?", "notes": b"?", "7": b""}]
)
def test_a_bad_partial_file_is_fetched_again(server, tiny, folder, left):
    pieces().mkdir(parents=True)
    for name, content in left.items():
        (pieces() / name).write_bytes(content)
    download("mitdb", NAMES, folder)
    assert contents(folder) == originals(tiny)


@pytest.mark.parametrize("overload", [Reply(status=503), Reply(share=0)], ids=["503", "cut"])
@pytest.mark.parametrize("bears", [1, 3])
def test_a_struggling_server_gets_fewer_connections(server, folder, patience, bears, overload):
    patience(busy=(0.1,) * 5, calm=600)
    server.rate = 50_000
    server.fault = lambda request: overload if request.open > bears else None
    download("mitdb", ALL, folder)
    assert_real_and_sent_once(server, folder, ALL)
    assert max(request.open for request in server.requests[-8:]) <= bears


def test_connections_come_back_once_the_server_is_calm(server, folder, patience):
    patience(calm=0)
    server.fault = lambda request: Reply(status=503) if request.number == 1 else None
    download("mitdb", ["100.hea"], folder)
    server.rate = 15_000
    download("mitdb", ["100.dat", "102.dat", "114.dat"], folder)
    assert max(request.open for request in server.requests) > 4


@pytest.mark.parametrize(
    "death", [None, HANG, LOGIN, Reply(status=403), Reply(status=404), Reply(status=503)]
)
def test_a_dead_first_mirror_is_left(server, new_server, folder, monkeypatch, patience, death):
    patience(second_opinion=0.5, silence=600, busy=(600,), absent=(600,), longest_retry_after=999)
    dead = new_server(fault=lambda request: death)
    if death is None:
        dead.shutdown()
        dead.server_close()
    monkeypatch.setenv("ECGKIT_MIRROR", f"{dead.url}  {server.url}")
    assert start("mitdb", ALL, folder).wait(30)
    assert_real_and_sent_once(server, folder, ALL)
    assert len(dead.requests) <= 1


def test_a_mirror_that_dies_midway_is_relieved(server, new_server, tiny, folder, monkeypatch):
    dying = new_server(fault=lambda request: Reply(status=500) if request.number > 4 else None)
    monkeypatch.setenv("ECGKIT_MIRROR", f"{dying.url} {server.url}")
    download("mitdb", ALL, folder)
    assert contents(folder) == originals(tiny, ALL)
    assert (dying.sent() + server.sent()).total() == sum(map(len, contents(folder).values()))


def test_one_mirrors_reply_does_not_discard_anothers_piece(
    server, new_server, folder, monkeypatch, patience
):
    def fault(request):
        if request.range == "bytes=2700-5399":
            until(lambda: server.sent().total() == 21_600 - 2 * 2700)
        elif request.number:
            return Reply(status=500)

    patience(second_opinion=600, busy=(600,) * 5, longest_retry_after=999)
    dying = new_server(fault=fault)
    monkeypatch.setenv("ECGKIT_MIRROR", f"{dying.url} {server.url}")
    download("mitdb", ["100.dat"], folder)
    assert contents(folder) == originals(server.root, ["100.dat"])
    assert (dying.sent().total(), server.sent().total()) == (2 * 2700, 21_600 - 2 * 2700)


def test_the_bucket_serves_what_it_has_and_the_web_server_the_rest(
    new_server, folder, monkeypatch, patience
):
    patience(second_opinion=600)
    bucket = new_server(fault=lambda request: Reply(status=404) if "svdb" in request.path else None)
    web, own = new_server(), new_server(fault=lambda request: Reply(status=503))
    monkeypatch.setattr(settings, "PHYSIONET_BUCKET", bucket.url)
    monkeypatch.setattr(settings, "PHYSIONET", web.url)
    monkeypatch.setenv("ECGKIT_MIRROR", own.url)
    with pytest.raises(Unreachable):
        download("mitdb", NAMES, folder)
    assert bucket.requests == web.requests == []
    monkeypatch.delenv("ECGKIT_MIRROR")
    download("mitdb", NAMES, folder)
    download("svdb", ["800.hea", "800.dat"], folder.with_name("svdb"))
    assert_real_and_sent_once(bucket, folder)
    assert set(web.sent()) == {"/svdb/1.0.0/800.hea", "/svdb/1.0.0/800.dat"}


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        (Reply(share=0), "being cut"),
        (Reply(status=500), "HTTP 500 Internal Server Error"),
        (Reply(status=403, body=b"<p>Ask\x1b <b>IT</b>"), 'HTTP 403 Forbidden: "Ask IT"'),
        (HANG, "does not answer"),
        (Reply(share=0, stall=600), "does not answer"),
    ],
)
def test_a_lasting_fault_is_told_and_can_be_tried_again(server, folder, patience, fault, reason):
    patience(silence=0.4 if "answer" in reason else 30, busy=(0,))
    server.fault = lambda request: fault if request.path.endswith(".dat") else None
    with pytest.raises(Unreachable, match=f"100.dat: .*{reason}.*try again"):
        download("mitdb", NAMES, folder)
    until((folder / "100.hea").exists)  # It may still be on its way.
    patience(silence=30)
    server.fault = lambda request: None
    download("mitdb", NAMES, folder)
    assert_real_and_sent_once(server, folder)


def test_a_refused_connection_is_unreachable(tiny, folder):
    with pytest.raises(Unreachable, match=r"no connection.*refused"):
        download("mitdb", NAMES, folder)


def test_a_name_lookup_that_hangs_is_unreachable(tiny, folder, monkeypatch, patience):
    released = threading.Event()

    def hang(*_):
        released.wait()
        raise socket.gaierror

    monkeypatch.setattr(socket, "getaddrinfo", hang)
    patience(silence=0.2)
    with pytest.raises(Unreachable, match="does not answer"):
        download("mitdb", NAMES, folder)
    released.set()


@pytest.mark.parametrize(
    ("fault", "words"),
    [(LOGIN, "checksum.*Please log in.*login page"), (Reply(status=404), "404")],
)
def test_a_wrong_answer_is_a_plain_error(server, folder, fault, words):
    server.fault = lambda request: fault
    with pytest.raises(EcgkitError, match=words) as caught:
        download("mitdb", NAMES, folder)
    assert caught.type is EcgkitError
    assert contents(folder) == {}


def test_wrong_bytes_of_the_right_length_are_never_kept(server, folder):
    server.fault = lambda request: Reply(status=200, body=b"?" * 21_600)
    with pytest.raises(EcgkitError, match="checksum"):
        download("mitdb", ["100.dat"], folder)
    assert (contents(folder), kept()) == ({}, 0)


@pytest.mark.parametrize(
    "mirror",
    [
        *("localhost", "/data", "ftp://localhost", "http://", "http://localhost:x", "http://[::1"),
        *("http://localhost localhost", "http://localhost/a,http://localhost/b"),
    ],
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


def test_a_cache_that_fills_up_is_a_plain_error(server, folder, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("ecgkit.data.partial.Partial.append", full)
    with pytest.raises(EcgkitError, match=r"No space.*ECGKIT_CACHE") as caught:
        download("mitdb", NAMES, folder)
    assert caught.type is EcgkitError


def test_threads_share_one_download(server, folder):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: download("mitdb", NAMES, folder), range(4)))
    assert_real_and_sent_once(server, folder)


def test_a_cell_goes_first_and_then_fetches_in_their_order(server, folder, monkeypatch):
    monkeypatch.setattr(mirrors, "CONNECTIONS", 1)
    queued = threading.Event()
    server.fault = lambda request: queued.wait(30) and None
    start("mitdb", ["100.hea", "114.dat"], folder)
    later = start("mitdb", ["100.dat", "102.dat", "114.dat"], folder)
    until(lambda: server.requests)
    assert "waiting for the server" in later.describe()
    assert not later.wait(0.01)
    with report_progress(lambda *_: queued.set()):
        download("mitdb", ["102.dat"], folder)
    assert later.wait(30)
    order = [name for name, _ in groupby(request.path[-7:] for request in server.requests)]
    assert order == ["100.hea", "102.dat", "114.dat", "100.dat"]
    assert_real_and_sent_once(server, folder, order)


def test_cancelling_one_fetch_leaves_another_its_files(server, folder):
    queued = threading.Event()
    server.fault = lambda request: queued.wait(30) and None
    cancelled, other = start("mitdb", ALL, folder), start("mitdb", NAMES, folder)
    cancelled.cancel()
    queued.set()
    assert (cancelled.done, cancelled.error) == (True, "The download was cancelled.")
    assert other.wait(30)
    assert_real_and_sent_once(server, folder)


def test_an_interrupted_cell_loses_nothing(server, folder):
    def interrupt(_, fraction):
        if fraction > 0.1:
            raise KeyboardInterrupt

    server.rate = 5000
    with report_progress(interrupt), pytest.raises(KeyboardInterrupt):
        download("mitdb", ALL, folder)
    server.rate = None
    download("mitdb", ALL, folder)
    assert_real_and_sent_once(server, folder, ALL)


@pytest.fixture
def kernel(server, folder):
    """Start another process that runs a line, with the same catalog, cache and mirror."""
    started = []

    def run(line):
        code = f"""
import pathlib
from ecgkit.data import catalog, download
catalog.checksums, catalog.sizes = lambda: {catalog.checksums()}, lambda: {catalog.sizes()}
folder = pathlib.Path({os.fspath(folder)!r})
{line}"""
        started.append(subprocess.Popen([sys.executable, "-c", code], stdin=subprocess.PIPE))
        return started[-1]

    yield run
    for process in started:
        process.kill()
        process.communicate()


def test_two_processes_share_one_download(server, folder, kernel):
    both = threading.Event()
    server.fault, server.rate = lambda request: both.wait(60) and None, 50_000
    processes = [kernel(f"download.download('mitdb', {ALL}, folder)") for _ in range(2)]
    until(lambda: len(server.requests) == 2)
    both.set()
    assert [process.wait(60) for process in processes] == [0, 0]
    assert_real_and_sent_once(server, folder, ALL)


@pytest.mark.parametrize("is_killed", [True, False], ids=["killed", "exits"])
def test_a_process_that_ends_midway_is_carried_on(server, folder, kernel, is_killed):
    server.fault = first(Reply(share=0.5, stall=600))
    process = kernel("download.start('mitdb', ['100.dat'], folder); input()")
    until(lambda: kept() == 10_800)
    fetch = start("mitdb", ["100.dat"], folder)
    until(lambda: "another kernel" in fetch.describe())
    assert fetch.fraction == 0.5
    if is_killed:
        process.kill()
    else:
        process.stdin.write(b"\n")
        process.stdin.flush()
        assert process.wait(20) == 0  # Sooner than the stalled request would end.
    assert fetch.wait(30)
    assert_real_and_sent_once(server, folder, ["100.dat"])

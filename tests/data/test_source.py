import re
import shutil
from hashlib import sha256
from itertools import groupby

import numpy as np
import pytest
import wfdb

from bench.mirror import Mirror, Reply
from ecgkit import EcgkitError
from ecgkit._runtime.progress import report_progress
from ecgkit.beats import load_beats
from ecgkit.cli import main
from ecgkit.course import warming
from ecgkit.data import catalog, is_simulated, load_record, prepare, source

pytestmark = pytest.mark.slow

DOWN = Reply(status=503, body=b"Back at noon")


def asked(server):
    return {request.path.rpartition("/")[2] for request in server.requests}


def files_of(*records):
    return {f"{record}.{ending}" for record in records for ending in ("hea", "dat", "atr")}


def test_a_record_is_downloaded_once_and_again_if_damaged(server):
    signal = source.locate("mitdb", ["100"]) / "100.dat"
    original = signal.read_bytes()
    server.requests.clear()
    source.locate("mitdb", ["100"])
    assert server.requests == []
    signal.write_bytes(original[:-1])
    source.locate("mitdb", ["100"])
    assert asked(server) == {"100.dat"}
    assert signal.read_bytes() == original
    assert not is_simulated()


def test_offline_falls_back_and_says_so(tiny, capsys):
    assert load_record(100).simulated
    assert re.search("SIMULATED.*refused.*restart", capsys.readouterr().err)


def test_a_fallback_quotes_the_server_even_if_the_sentence_is_dropped(server, capsys):
    server.fault = lambda request: DOWN
    for text in (prepare("mitdb"), capsys.readouterr().err, prepare("svdb", records=())):
        assert re.search("(?s)SIMULATED.*503 Service Unavailable.*Back at noon.*restart", text)
    assert "Back at noon" in source.fetch_behind("mitdb").error


def test_prepare_fetches_only_the_named_records(server):
    assert prepare("mitdb", "svdb", records=[102, "800"]) == "Real PhysioNet data: mitdb, svdb."
    assert asked(server) == files_of(102, 800)
    with pytest.raises(EcgkitError, match="Unknown mitdb record '800'"):
        prepare("mitdb", records="800")


def test_with_no_records_prepare_settles_and_loads_fetch_what_they_use(server):
    assert prepare("mitdb", records=()) == "Real PhysioNet data: mitdb."
    assert list(server.sent().values()) == [min(catalog.sizes().values())]
    server.requests.clear()
    server.rate, labels = 20_000, []
    with report_progress(lambda label, fraction: labels.append(label)):
        assert not load_beats([102, 114]).simulated
    assert files_of(102, 114) >= asked(server) >= {"102.dat", "114.dat"}
    assert [key for key, _ in groupby(label.split()[0] for label in labels)] == [
        "Downloading",
        "Reading",
    ]
    server.fault = lambda request: DOWN
    with pytest.raises(EcgkitError, match=r"Back at noon.*must not mix"):
        load_record(100)
    server.fault = lambda request: None
    assert not load_record(100).simulated


def test_with_no_records_and_no_network_prepare_falls_back(tiny):
    assert "SIMULATED" in prepare("mitdb", records=())


def test_a_lesson_that_ran_once_runs_offline_on_its_real_records(server, monkeypatch):
    load_record(102)
    monkeypatch.setattr(source, "_decided", {})
    server.fault = lambda request: DOWN
    server.requests.clear()
    assert prepare("mitdb", records=()) == "Real PhysioNet data: mitdb."
    assert not load_record(102).simulated
    assert server.requests == []


def test_fetching_behind_is_silent_and_never_falls_back(server, capfd):
    server.fault = lambda request: DOWN
    failed = source.fetch_behind("mitdb")
    assert failed.wait(20)
    assert "Back at noon" in failed.error
    assert failed.describe() == "The download of mitdb stopped at 0%."
    server.fault = lambda request: None
    again = source.fetch_behind("mitdb")
    assert again.wait(20)
    assert (again.error, again.fraction, is_simulated()) == (None, 1, False)
    assert source.records_to_download("mitdb") == []
    assert source.fetch_behind("mitdb").done
    assert capfd.readouterr() == ("", "")


def test_fetching_behind_needs_no_server_for_a_folder_or_the_simulator(server, tiny, monkeypatch):
    for data, has_failed in [(tiny, False), ("simulated", False), (tiny / "absent", True)]:
        monkeypatch.setenv("ECGKIT_DATA", str(data))
        fetch = source.fetch_behind("mitdb", [100])
        assert (fetch.done, bool(fetch.error), fetch.fraction) == (True, has_failed, not has_failed)
    assert server.requests == []


@pytest.mark.real_data
def test_the_catalog_has_the_true_sizes():
    for database in catalog.DATABASES:
        paths = source.verified_files(database)
        assert len(paths) > 10
        for path in paths:
            assert path.stat().st_size == catalog.sizes()[f"{database}/{path.name}"]


def test_simulated_stays_simulated_when_the_network_returns(server):
    server.fault = lambda request: DOWN if "svdb" in request.path else None
    assert "SIMULATED" in prepare("mitdb", "svdb")
    server.fault = lambda request: None
    assert load_record(100).simulated


def test_real_data_is_never_joined_by_simulated(server):
    assert prepare("mitdb") == "Real PhysioNet data: mitdb."
    server.fault = lambda request: DOWN
    with pytest.raises(EcgkitError, match="must not mix"):
        load_record(800, "svdb")
    assert not load_record(100).simulated


@pytest.mark.parametrize("fault", [Reply(status=200, body=b"Log in"), Reply(status=404)])
def test_a_wrong_answer_never_falls_back(server, fault):
    server.fault = lambda request: fault
    with pytest.raises(EcgkitError):
        prepare()
    assert not is_simulated()


def test_unknown_names_are_refused_on_the_simulator_too(monkeypatch):
    monkeypatch.setenv("ECGKIT_DATA", "simulated")
    with pytest.raises(EcgkitError, match="Unknown database"):
        prepare("mitbd")
    with pytest.raises(EcgkitError, match="Unknown svdb record"):
        load_record(801, "svdb")


UNZIPPED = "mit-bih-arrhythmia-database-1.0.0"


@pytest.mark.parametrize(
    "layout",
    [
        *("mitdb/1.0.0", "mitdb", "1.0.0", ".", "physionet.org/files/mitdb/1.0.0"),
        *(UNZIPPED, f"{UNZIPPED}/{UNZIPPED}"),
    ],
)
def test_layouts_of_the_users_folder(server, tiny, tmp_path, monkeypatch, layout):
    folder = shutil.copytree(tiny / "mitdb/1.0.0", tmp_path / "mine" / layout)
    monkeypatch.setenv("ECGKIT_DATA", str(tmp_path / "mine"))
    assert source.locate("mitdb", ["100", "114"]) == folder
    assert server.requests == []


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (shutil.rmtree, "not a folder"),
        (lambda root: (root / "mitdb/1.0.0/102.atr").unlink(), "lacks mitdb/102.atr"),
        (lambda root: (root / "mitdb/1.0.0/102.dat").write_bytes(b"?"), "checksum"),
    ],
)
def test_a_wrong_folder_is_an_error(server, tiny, tmp_path, monkeypatch, damage, words):
    damage(shutil.copytree(tiny, tmp_path / "mine"))
    monkeypatch.setenv("ECGKIT_DATA", str(tmp_path / "mine"))
    with pytest.raises(EcgkitError, match=words):
        prepare()
    assert not is_simulated()
    assert server.requests == []


def test_the_forecast_tries_one_small_file(server):
    assert source.forecast().startswith("Real")
    assert len(server.requests) == 1
    server.fault = lambda request: DOWN
    assert "SIMULATED" in source.forecast()


def test_the_data_command_fetches_everything_then_warms(server, tiny, monkeypatch, capsys):
    fetched_when_warmed = []
    monkeypatch.setattr(
        warming, "warm_cache", lambda: fetched_when_warmed.append(len(server.sent()))
    )
    assert main(["data"]) == 0
    assert fetched_when_warmed == [len(list(tiny.glob("*/*/*")))]
    assert f"mitdb: 3 verified records in {source.downloads_folder()}" in capsys.readouterr().out


def test_the_data_command_never_falls_back(tiny, capsys):
    assert main(["data"]) == 2
    assert "Cannot download" in capsys.readouterr().err
    assert not is_simulated()


def test_the_data_command_says_when_it_simulates(tiny, monkeypatch, capsys):
    monkeypatch.setenv("ECGKIT_DATA", "simulated")
    monkeypatch.setattr(warming, "warm_cache", lambda: None)
    assert main(["data"]) == 0
    assert "SIMULATED" in capsys.readouterr().out


def test_ludb_comes_from_its_own_folder_and_only_when_asked_for(tiny, tmp_path, monkeypatch):
    (folder := tmp_path / "mirror" / "ludb" / "1.0.1" / "data").mkdir(parents=True)
    signal = np.random.default_rng(0).normal(size=(5000, 2))
    wfdb.wrsamp("2", 500, ["mV"] * 2, ["i", "ii"], signal, fmt=["16"] * 2, write_dir=str(folder))
    wfdb.wrann("2", "ii", np.array([90, 100, 110]), list("(N)"), write_dir=str(folder))
    files = {f"ludb/{path.name}": path.read_bytes() for path in folder.iterdir()}
    monkeypatch.setattr(
        catalog, "checksums", lambda: {n: sha256(files[n]).hexdigest() for n in files}
    )
    monkeypatch.setattr(catalog, "sizes", lambda: {name: len(files[name]) for name in files})
    with Mirror(tmp_path / "mirror") as mirror:
        monkeypatch.setenv("ECGKIT_MIRROR", mirror.url)
        record = load_record(2, "ludb")
    assert (record.lead, record.samples.tolist()) == ("ii", [90, 100, 110])
    assert "ludb" not in catalog.DATABASES  # What `ecgkit data` fetches.

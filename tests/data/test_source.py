import shutil

import pytest

from ecgkit import EcgkitError, papers
from ecgkit.cli import main
from ecgkit.data import is_simulated, load_record, prepare, source


def test_a_record_is_downloaded_once_and_again_if_damaged(server):
    signal = source.locate("mitdb", ["100"]) / "100.dat"
    original = signal.read_bytes()
    source.locate("mitdb", ["100"])
    assert len(server.requests) == 3
    signal.write_bytes(original[:-1])
    source.locate("mitdb", ["100"])
    assert server.requests[3:] == ["/mitdb/1.0.0/100.dat"]
    assert signal.read_bytes() == original
    assert not is_simulated()


def test_offline_falls_back_and_says_so(tiny, capsys):
    assert load_record(100).simulated
    assert "SIMULATED" in capsys.readouterr().err


def test_simulated_stays_simulated_when_the_network_returns(server):
    server.fault = lambda path: 503 if "svdb" in path else None
    assert "SIMULATED" in prepare("mitdb", "svdb")
    server.fault = lambda path: None
    assert load_record(100).simulated


def test_real_data_is_never_joined_by_simulated(server):
    assert prepare("mitdb") == "Real PhysioNet data: mitdb."
    server.fault = lambda path: 503
    with pytest.raises(EcgkitError, match="must not mix"):
        load_record(800, "svdb")
    assert not load_record(100).simulated


@pytest.mark.parametrize("fault", ["login", 404])
def test_a_wrong_answer_never_falls_back(server, fault):
    server.fault = lambda path: fault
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


def test_the_forecast_tries_one_record(server):
    assert source.forecast().startswith("Real")
    assert len(server.requests) == 3
    server.fault = lambda path: 503
    assert "SIMULATED" in source.forecast()


def test_the_data_command_fetches_everything_then_warms(server, tiny, monkeypatch, capsys):
    fetched_when_warmed = []
    monkeypatch.setattr(
        papers, "warm_cache", lambda: fetched_when_warmed.append(len(server.requests))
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
    monkeypatch.setattr(papers, "warm_cache", lambda: None)
    assert main(["data"]) == 0
    assert "SIMULATED" in capsys.readouterr().out

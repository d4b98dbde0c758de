import json

import numpy as np
import pytest

from ecgkit.beats import DS2
from ecgkit.beats.splits import UNSEEN_PACED
from ecgkit.cli import main
from ecgkit.data import record_names
from ecgkit.features.finders import network
from ecgkit.training.finders import experiment

pytestmark = pytest.mark.slow


def test_the_shipped_finders_met_no_scored_record():
    with network.SHIPPED.open("rb") as file, np.load(file) as shipped:
        header = json.loads(shipped["header"].item())
    assert (header["data"], header["steps"]) == ("physionet", experiment.STEPS["full"])
    assert not set(header["records"]["mitdb"]) & {*DS2, *UNSEEN_PACED}
    assert all(int(name) % 2 == 0 for name in header["records"]["svdb"] + header["records"]["ludb"])


@pytest.mark.real_data
def test_the_command_trains_finders_that_learn(monkeypatch, tmp_path):
    few = {"ludb": record_names("ludb")[14:22], "svdb": ("800",)}
    monkeypatch.setattr(experiment, "record_names", few.get)
    smaller = {"DS1": ("119",), "DS2": (), "UNSEEN_PACED": ("107",), "STEPS": {"quick": 1200}}
    for name, value in smaller.items():
        monkeypatch.setattr(experiment, name, value)
    flags = ["--json", str(tmp_path / "runs"), "--save-model", str(tmp_path / "finders")]
    assert main(["reproduce", "finders", "--size", "quick", *flags]) == 0
    runs = json.loads((tmp_path / "runs").read_text())["runs"]
    assert runs[0]["confusion"][1][1] > 1500  # Of the 2,078 paced beats of record 107.
    assert len(np.load(tmp_path / "finders")) == 1 + len(network.SHAPES)


def test_it_is_refused_on_the_simulator(monkeypatch, capsys):
    monkeypatch.setenv("ECGKIT_DATA", "simulated")
    assert main(["reproduce", "finders"]) == 2
    assert "LUDB" in capsys.readouterr().err

"""A new system is one new file."""

import csv
import json
import sys

import pytest

import ecgkit.systems
from ecgkit import EcgkitError, classify
from ecgkit.cli import main
from ecgkit.data import load_record
from ecgkit.experiments import evaluate
from ecgkit.reproduction.pages import ROOT
from ecgkit.reproduction.scoreboard import rows
from ecgkit.systems import System, get_system, system_names
from ecgkit.workbench import load_run

pytestmark = pytest.mark.slow

RECORDS = ["106", "119", "208", "209"]


@pytest.fixture
def new_file(own_systems, monkeypatch, tmp_path):
    """The file that docs/contributing.md shows, as if it stood in `ecgkit/systems/`."""
    page = (ROOT / "docs/contributing.md").read_text("utf-8").split("## Add a system")[1]
    (folder := tmp_path / "systems").mkdir()
    (folder / "neighbours.py").write_text(page.split("```python\n")[1].split("```")[0])
    monkeypatch.setattr(ecgkit.systems, "__path__", [*ecgkit.systems.__path__, str(folder)])
    monkeypatch.setenv("ECGKIT_RUNS", str(tmp_path / "runs"))
    monkeypatch.chdir(tmp_path)
    yield folder / "neighbours.py"
    del sys.modules["ecgkit.systems.neighbours"], ecgkit.systems.neighbours


def test_it_appears_in_the_list_in_evaluate_and_in_a_sweep(new_file, tmp_path, capsys):
    assert main(["systems", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["neighbours"]["k"]["default"] == 5
    assert "neighbours" in set(system_names()) & set(rows())

    results = {k: evaluate(get_system("neighbours", k=k), records=RECORDS) for k in (1, 25)}
    assert results[1].confusion.counts.tolist() != results[25].confusion.counts.tolist()

    grid = f'[settings]\nsystem = "neighbours"\nrecords = {RECORDS}\n[grid]\nk = [1, 25]\n'
    (tmp_path / "grid.toml").write_text(grid)
    assert main(["sweep", "grid.toml", "--save-models", "models"]) == 0
    table = list(csv.DictReader((tmp_path / "grid.csv").read_text().splitlines()))
    assert [(row["system"], row["k"]) for row in table[::3]] == [
        ("neighbours", "1"),
        ("neighbours", "25"),
    ]
    for row in table:
        found = results[int(row["k"])].confusion.sensitivity[row["class"]]
        assert float(row["Se"]) == pytest.approx(found, abs=0.051)
    assert main(["sweep", "grid.toml"]) == 0
    assert "Already finished: 2." in capsys.readouterr().out

    model, signal = next(tmp_path.glob("models/*.npz")), load_record("200").signal[:7200]
    assert len(classify(signal, fs=360, model=model).beats) > 10
    del ecgkit.systems.base.SYSTEMS["neighbours"]  # As on a machine that lacks the file.
    assert load_run(next(tmp_path.glob("grid.csv.runs/*.json"))).knobs["k"] in (1, 25)
    with pytest.raises(EcgkitError, match="own system 'neighbours'"):
        classify(signal, fs=360, model=model)


def test_a_built_in_name_cannot_be_taken(own_systems):
    with pytest.raises(EcgkitError, match="built in"):
        type("Mine", (System,), {"name": "ssae"})

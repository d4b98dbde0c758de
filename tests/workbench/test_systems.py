"""A whole system as the workbench's method."""

import csv
import runpy

import pytest

from ecgkit import EcgkitError
from ecgkit.cli import main
from ecgkit.systems import get_system, system_names
from ecgkit.workbench import RunTable, Settings, load_run, robustness, save_run, to_python
from ecgkit.workbench.settings import changed

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", system_names())
def test_the_settings_make_the_system_that_get_system_makes(name):
    settings = Settings(system=name, seed=4)
    assert settings.as_system().get_params() == get_system(name, random_state=4).get_params()
    assert settings.but(seeds=1) == settings


def test_a_setting_and_a_knob_of_one_meaning_stay_one():
    start = Settings(system="ssae")
    assert start.but(filter="none") == start.but(knobs={"filter": "none"}) != start
    assert start.but(window="nurmaini") == start.but(before_ms=250, after_ms=450)
    assert start.but(before_ms=101).but(seed=1).knob_values()["before_ms"] == 101
    assert changed(start, start.but(sparsity=0.05, per_class=50)) == ["per_class", "sparsity"]
    assert start.but(sparsity=0.05).but(system="dbn") == Settings(system="dbn")
    assert start.but(system="") == Settings()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"system": "ssae", "model": "svm"}, "takes no model"),
        ({"system": "ssae", "resampling": "smote"}, "takes no resampling"),
        ({"system": "dbn", "sparsity": 0.1}, "Unknown setting 'sparsity'"),
        ({"system": "sae", "sparsity": 0.1}, "Unknown system"),
        ({"sparsity": 0.1}, "Unknown setting 'sparsity'"),
        ({"knobs": {"sparsity": 0.1}}, "Only a system has knobs"),
        ({"system": "ssae", "knobs": 3}, "a number or a word"),
        ({"system": "ssae", "knobs": {"size": "full"}}, "no knob"),
        ({"system": ["ssae"]}, "no name"),
    ],
)
def test_a_mistake_gets_its_cause_and_cure(changes, words):
    with pytest.raises(EcgkitError, match=words):
        Settings().but(**changes)


def test_a_stored_run_and_its_script_repeat_it_at_any_size(bench, tiny, tmp_path, monkeypatch):
    run = bench.run(tiny.but(system="rf-fusion", trees=3))
    save_run(run, tmp_path / "run.json")
    (tmp_path / "repeat.py").write_text(to_python(run))
    monkeypatch.setenv("ECGKIT_SIZE", "full")
    again = runpy.run_path(tmp_path / "repeat.py")["result"]
    assert load_run(tmp_path / "run.json").settings == again.settings == run.settings
    assert again.confusion.counts.tolist() == run.confusion.counts.tolist()


def test_noise_needs_no_new_training(bench, tiny, monkeypatch):
    settings = tiny.but(system="rf-fusion", trees=3)
    bench.run(settings)
    monkeypatch.setattr(type(settings.as_system()), "fit", None)
    f1 = robustness(bench, settings, "noise")["N"]
    assert f1.iloc[-1] < f1.iloc[0]


def test_a_sweep_of_two_systems_has_the_knobs_of_both(tiny, tmp_path, capsys):
    (grid := tmp_path / "grid.toml").write_text(
        f"[settings]\nrecords = {list(tiny.records)}\nper_class = 40\n"
        '[grid]\nsystem = ["tqwt-svm", "svm-ensemble"]\nC = [1, 10]\n'
    )
    assert main(["sweep", str(grid)]) == main(["sweep", str(grid)]) == 0
    assert "Already finished: 4." in capsys.readouterr().out
    rows = list(csv.DictReader(grid.with_suffix(".csv").read_text().splitlines()))[::3]
    assert [(row["system"], row["C"], row["q"], row["vote"]) for row in rows] == [
        *(("tqwt-svm", C, "3.0", "") for C in ("1.0", "10.0")),
        *(("svm-ensemble", C, "", "weighted") for C in ("1.0", "10.0")),
    ]
    assert "tqwt-svm, per_class 40" in " ".join(RunTable().table()["settings"])

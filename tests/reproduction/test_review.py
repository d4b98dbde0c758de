import json

import numpy as np
import pytest

from ecgkit.beats import DS2, index_beats
from ecgkit.cli import main
from ecgkit.reproduction import reproduce
from ecgkit.systems.registry import published_figures, system_class, system_classes

pytestmark = pytest.mark.slow


def test_only_runs_one_system_and_writes_its_counts(instant_systems, tmp_path, capsys):
    assert main(["reproduce", "review", "--only", "says-v", "--json", "out.json"]) == 0
    assert [name for name, *_ in instant_systems] == ["says-v"] * 2
    run, counts = (
        json.loads((tmp_path / "out.json").read_text())["runs"][1],
        index_beats(DS2).counts(),
    )
    assert (run["name"], run["protocol"], run["classes"]) == ("says-v", "inter", list("NSV"))
    assert run["confusion"] == [[0, 0, counts[label]] for label in "NSV"]
    assert (
        np.sum(list(run["by_record"].values()), axis=0).tolist()
        == np.ravel(run["confusion"]).tolist()
    )
    assert {"seconds", "numbers", "training_beats", "knobs"} < set(run)
    out, progress = capsys.readouterr()
    assert "SIMULATED" in out
    assert "published" not in out.lower()
    assert "[2/2] says-v, inter: trained" in progress


def test_an_interrupted_run_resumes_and_says_so(instant_systems, monkeypatch, capsys):
    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(system_class("strips"), "fit", interrupt)
        assert main(["reproduce", "review"]) == 130
    capsys.readouterr()
    assert main(["reproduce", "review"]) == 0
    assert len(instant_systems) == 5
    assert capsys.readouterr().err.count("resumed from a saved run") == 4


def test_each_own_task_has_its_own_baseline(instant_systems):
    table = reproduce("review").table("intra")
    assert list(table.index) == ["says-n", "says-v", "strips"]
    assert table.loc["says-n", "commonest"] == table.loc["says-n", "accuracy"]
    assert table.loc["says-v", ["classes", "mean Se"]].tolist() == ["N V", 50]
    assert table.loc["says-v", "commonest"] == pytest.approx(
        100 - table.loc["says-v", "accuracy"], abs=0.011
    )


@pytest.mark.parametrize(
    ("line", "words"), [("review --only lstm", "strips"), ("dbn --only cwt-cnn", "--only")]
)
def test_a_wrong_only_is_one_line(instant_systems, capsys, line, words):
    assert main(["reproduce", *line.split()]) == 2
    message = capsys.readouterr().err
    assert (words in message, message.count("\n"), instant_systems) == (True, 1, [])


def test_each_of_the_nine_systems_has_a_published_figure():
    names = {name for name, kind in system_classes().items() if kind.experiment == "review"}
    assert {name for name, _ in published_figures("review")} == names
    assert len(names) == 9

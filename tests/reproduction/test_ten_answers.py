import json

import numpy as np
import pytest

from ecgkit.analysis import load_model
from ecgkit.beats import reference_beats
from ecgkit.cli import main
from ecgkit.data import load_record
from ecgkit.reproduction import ten_answers

pytestmark = pytest.mark.slow


def test_the_command_says_whose_labels_it_uses_and_scores_no_asked_beat(
    monkeypatch, tmp_path, capsys
):
    smaller = {
        "DS2": ("119",),
        "UNSEEN_PACED": ("107",),
        "DRAWS": 1,
        "MOST": 10,
        "PRINTED": (0, 10),
    }
    smaller["fold_models"] = lambda *_: {"800": load_model()}
    for name, value in smaller.items():
        monkeypatch.setattr(ten_answers, name, value)
    flags = ["--json", str(tmp_path / "runs"), "--figure", str(tmp_path / "curves.png")]
    assert main(["reproduce", "ten-answers", *flags]) == 0
    printed = capsys.readouterr().out
    assert "USES THE PATIENT'S OWN LABELS" in printed
    assert "always N" not in printed
    runs, beats = (
        json.loads((tmp_path / "runs").read_text())["runs"],
        reference_beats(load_record("119"))[0],
    )
    assert [np.sum(run["confusion"]) for run in runs] == [len(beats) - n for n in range(11)]
    assert [run["uses_patient_labels"] for run in runs] == [False] + [True] * 10
    assert (tmp_path / "curves.png").read_bytes().startswith(b"\x89PNG")


def test_a_training_record_starts_from_a_model_that_has_not_met_it(monkeypatch):
    monkeypatch.setattr(
        ten_answers, "fit_once", lambda train, *_: ({one.record for one in train}, 0)
    )
    models = ten_answers.fold_models(["800", "802", "804", "806"], "quick", 0)
    assert all(name not in met and len(met) > 40 for name, met in models.items())

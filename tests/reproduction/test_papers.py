"""The commands of three papers, shrunken."""

import json

import numpy as np
import pandas as pd
import pytest

from ecgkit import EcgkitError
from ecgkit.cli import main
from ecgkit.data import is_simulated
from ecgkit.reproduction import papers, reproduce
from ecgkit.systems import dae, dbn

pytestmark = pytest.mark.slow


def test_the_command_writes_its_runs_and_the_sweep(shrink, tmp_path, capsys):
    one_point = {"sweep": {("oaa-smote, depth 2", 30): {}}}
    shrink("ssae", one_point, per_class=300, hidden_units="equal")
    path = tmp_path / "ssae.json"
    assert main(["reproduce", "ssae", "--size=quick", "--seed=3", "--sweep", f"--json={path}"]) == 0
    stored, printed = json.loads(path.read_text()), capsys.readouterr().out
    assert (stored["format"], stored["size"], stored["seed"]) == (1, "quick", 3)
    assert stored["data"] == ("simulated" if is_simulated() else "physionet")
    names = [name + end for name in ("mlp", "oaa", "oao") for end in ("", "-smote")]
    runs = {(run["name"], run["protocol"]): np.array(run["confusion"]) for run in stored["runs"]}
    protocols = "intra", "inter"
    assert list(runs)[:12] == [(name, protocol) for protocol in protocols for name in names]
    assert {("oaa-smote-improved", protocol) for protocol in protocols} < set(runs)
    matrix = runs["oaa-smote", "intra"]
    assert np.mean(np.diag(matrix) / matrix.sum(axis=1)) > 0.6
    matrix = runs["oaa-smote-as-published", "intra"]
    swept = next(iter(stored["tables"].values()))["data"][0][0]
    assert swept == pytest.approx(100 * np.trace(matrix) / matrix.sum(), abs=0.01)
    assert ("published" in printed.replace("-as-published", "")) != is_simulated()
    assert ("SIMULATED" in printed) == is_simulated()


def test_the_command_writes_its_runs_with_their_snr(shrink, monkeypatch, tmp_path, capsys):
    for schedules in (dae.SCHEDULES, dae.AUGMENTED_SCHEDULES):
        monkeypatch.setitem(schedules, "quick", (dae.Schedule(3, 128, 3e-3),) * 3)
    monkeypatch.setattr(dae, "CLASSIFIER_HIDDEN", (20,))
    # Or these shrunken runs would be saved as the real ones.
    monkeypatch.setattr("ecgkit.experiments.fitting.cached_arrays", lambda *asked: asked[2]())
    shrink("dae", copies=2)
    path = tmp_path / "dae.json"
    assert main(["reproduce", "dae", "--size=quick", f"--json={path}"]) == 0
    stored, printed = json.loads(path.read_text()), capsys.readouterr().out
    names = [*(f"model-{number}" for number in range(1, 7)), "no-ae", "augmented"]
    names += [
        f"model-1-{step}" for step in ("as-published", "augmented", "second-lead", "improved")
    ]
    assert [run["name"] for run in stored["runs"]] == names
    test = dae.load_split()[1]
    untouched = 10 * np.log10(np.sum(test.targets**2) / np.sum((test.inputs - test.targets) ** 2))
    for run in stored["runs"]:
        counts = np.array(run["confusion"])
        assert counts.sum() == len(test)
        assert np.trace(counts) > counts.sum(axis=1).max()
        assert run["snr_db"] > untouched + 3
    assert ("published" in printed.replace("-as-published", "")) != is_simulated()


def test_effects_by_hand():
    accuracy = {
        "dbn-sodp": [90, 91, 92],
        "dbn-waveform": [88, 89, 90],
        "no-pretraining": [87, 91, 95],
    }
    table = papers.effects(pd.DataFrame(accuracy))
    assert table.loc["SODP"].tolist() == [2, 1, 3, "helps"]
    assert table.loc["pretraining"].tolist() == [0, 4, 1, "within the spread"]


def test_the_full_size_repeats_the_dbn_over_seeds(monkeypatch):
    small = {"selected_features": 10, "epochs": 5, "copies": 0, "chained": False}
    kind = dbn.ChainedDBNs
    monkeypatch.setattr(
        kind, "variants", {name: own | small for name, own in kind.variants.items()}
    )
    monkeypatch.setattr(kind, "ablations", {})
    monkeypatch.setitem(papers.DBN_SEEDS, "full", 2)
    report = reproduce("dbn", size="full")
    assert [run.name for run in report.runs] == 2 * list(kind.variants)
    for run in report.runs[:3]:
        assert run.confusion.accuracy > run.confusion.baseline().accuracy
    by_seed = report.tables["Accuracy by seed, intra-patient"]
    assert by_seed.iloc[0, 0] == pytest.approx(report.runs[0].confusion.accuracy, abs=0.01)
    assert by_seed.iloc[0, 0] != by_seed.iloc[0, 1]


def test_an_unknown_experiment_or_option_is_named():
    with pytest.raises(EcgkitError, match="ssae"):
        reproduce("ssea")
    with pytest.raises(EcgkitError, match="--fast"):
        reproduce("ssae", fast=True)

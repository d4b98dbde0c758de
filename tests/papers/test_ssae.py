import json
from dataclasses import replace

import numpy as np
import pytest

from ecgkit import EcgkitError
from ecgkit.beats import DS1, DS2
from ecgkit.cli import main
from ecgkit.data import is_simulated
from ecgkit.papers import reproduce, ssae
from ecgkit.papers.ladders import saved
from ecgkit.papers.ladders import ssae as studies

pytestmark = pytest.mark.slow


@pytest.fixture
def tiny(monkeypatch):
    monkeypatch.setattr(ssae, "QUICK_PER_CLASS", 300)
    monkeypatch.setattr(ssae, "PAPER_HIDDEN", {"intra": {}, "inter": {}})
    monkeypatch.setattr(studies, "QUICK_PER_CLASS", 300)
    # Or these shrunken runs would be saved as the real ones.
    monkeypatch.setattr(saved, "cached_arrays", lambda kind, key, build: build())
    for name, code in (("INTRA", 30), ("INTER", 50)):
        one = {("oaa-smote, depth 2", code): {"code": code}}
        monkeypatch.setattr(studies, name, replace(getattr(studies, name), sweep=one))


def test_the_command_writes_its_runs_and_the_sweep(tiny, tmp_path, capsys):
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


def test_both_sizes_score_the_same_beats_of_other_patients():
    (quick, test), (full, same) = (ssae.load_split("inter", size) for size in ("quick", "full"))
    assert set(quick.records) == set(full.records) == set(DS1)
    assert set(test.records) == set(DS2)
    np.testing.assert_array_equal(test.x, same.x)


def test_test_beats_do_not_shape_the_codes(tiny):
    train, test = ssae.load_split("intra", "quick")
    codes = ssae.encode(train, test[:50])
    other = ssae.encode(train, replace(test[:9], x=5 * test.x[:9]))
    np.testing.assert_array_equal(codes.train, other.train)


def test_an_unknown_experiment_or_option_is_named():
    with pytest.raises(EcgkitError, match="ssae"):
        reproduce("ssea")
    with pytest.raises(EcgkitError, match="--fast"):
        reproduce("ssae", fast=True)

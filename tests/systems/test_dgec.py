import json
from dataclasses import replace

import numpy as np
import pytest
from joblib import parallel_config

from ecgkit.beats import Fragments, load_fragments
from ecgkit.reproduction import genetic, reproduce
from ecgkit.systems import dgec

pytestmark = pytest.mark.slow


def tones(draw="narrow", seed=0):
    rng = np.random.default_rng(seed)
    kinds = np.arange(60) % 3
    x = np.sin(np.outer(1 + kinds, np.arange(1024)) / 6) + rng.normal(0, 0.5, (60, 1024))
    records = (100 + np.arange(60) // 5).astype(str)
    return Fragments(x, np.array(["N", "V", "AFIB"])[kinds], records, np.zeros(60), 360.0)


def chromosomes(model):
    experts = [expert for peers in model.experts_.values() for expert in peers.values()]
    return np.concatenate([one.genes_ for one in (*experts, *model.judges_.values(), model.final_)])


def test_changing_the_test_labels_changes_no_chromosome(monkeypatch):
    fitted, fit_fold = [], dgec.fit_fold
    monkeypatch.setattr(dgec, "fit_fold", lambda *a: fitted.append(fit_fold(*a)) or fitted[-1])
    fragments = tones()
    train, test = dgec.make_folds(fragments)[0]
    accuracies = []
    for changed in ([], test, train[::4]):
        labels = fragments.labels.copy()
        labels[changed] = "VT"
        relabelled = replace(fragments, labels=labels)
        outcome = dgec.cross_validate(dgec.build("quick"), relabelled, [(train, test)])
        accuracies.append(outcome.results["dgec"].accuracy)
    original, other_test, other_training = map(chromosomes, fitted)
    assert accuracies[:2] == [100, 0]
    assert np.array_equal(original, other_test)
    assert not np.array_equal(original, other_training)


def test_the_full_model_has_48_4_and_1_classifiers():
    fragments = tones()
    model = dgec.build("full").set_params(population=2, generations=1)
    model.fit(fragments.x, fragments.labels)
    assert [len(peers) for peers in model.experts_.values()] == [12] * 4
    assert [len(judge.weights_) for judge in model.judges_.values()] == [12] * 4
    assert len(model.final_.weights_) == 4
    assert model.score(tones(seed=1).x, fragments.labels) > 0.9


@pytest.mark.parametrize("folding", dgec.FOLDINGS)
def test_every_fragment_is_tested_once(folding):
    fragments = load_fragments()
    folds = dgec.make_folds(fragments, folding)
    assert sorted(np.concatenate([test for _, test in folds])) == list(range(len(fragments)))
    shared = [set(fragments.people[train]) & set(fragments.people[test]) for train, test in folds]
    assert any(shared) == (folding == "stratified")


def test_the_report_has_the_three_runs_and_labels_the_optimistic_figure(monkeypatch, tmp_path):
    monkeypatch.setattr(genetic, "load_fragments", tones)
    monkeypatch.setattr(dgec, "N_FOLDS", 2)
    monkeypatch.setitem(dgec.BUDGET, "quick", (2, 1))
    with parallel_config(backend="sequential"):
        report = reproduce("genetic", size="quick")
    report.save(tmp_path / "report.json")
    runs = json.loads((tmp_path / "report.json").read_text())["runs"]
    assert [run["name"] for run in runs] == ["dgec", "best-expert", "majority-vote"]
    assert all(np.shape(run["confusion"]) == (17, 17) for run in runs)
    assert all(np.sum(run["confusion"]) == 60 for run in runs)
    assert "optimistic: fitness is the reported score" in repr(report)
    assert "wide, by record" in repr(report)

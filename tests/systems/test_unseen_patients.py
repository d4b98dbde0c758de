import json

import numpy as np
import pytest

from ecgkit.analysis import load_model
from ecgkit.beats import CLASSES, DS1, DS2, index_beats
from ecgkit.cli import main
from ecgkit.evaluation import Confusion, pooled
from ecgkit.reproduction import judging
from ecgkit.reproduction import unseen_patients as experiment
from ecgkit.systems import get_system
from ecgkit.systems import unseen_patients as unseen
from ecgkit.systems.unseen_patients import FOLDS

pytestmark = pytest.mark.slow


def fit(train, off=(), **knobs):
    system = get_system("unseen-patients", size="quick", **unseen.without(off), **knobs)
    return system.fit(train).classifier_


@pytest.fixture(scope="module")
def examples():
    return unseen.training_examples()


def test_training_holds_only_ds1_and_the_even_svdb_records(examples):
    others = {example.record for example in examples} - set(DS1)
    assert len(others) == 40
    assert all(int(name) >= 800 and int(name) % 2 == 0 for name in others)


def test_nothing_made_from_a_held_out_record_is_trained_on(examples):
    held = []
    for fold in range(FOLDS):
        train, out = ({one.record for one in side} for side in unseen.split_fold(examples, fold))
        assert not train & out
        held += out
    assert sorted(held) == sorted({example.record for example in examples})


def test_an_f_call_on_a_v_beat_is_a_miss_and_a_v_call_on_an_f_beat_is_not_counted():
    counts = np.zeros((5, 5), int)
    counts[2, 2], counts[2, 3], counts[3, 2] = 8, 2, 5
    result = unseen.on_nsv(Confusion(counts, CLASSES))
    assert (result.sensitivity["V"], result.positive_predictivity["V"]) == (80, 100)


def test_the_command_reports_and_ds2_labels_do_not_shape_the_model(examples, monkeypatch, tmp_path):
    train = examples[:: len(examples) // 150 | 1]
    test = [one for one in unseen.ds2_examples() if one.record in DS2[:2]]
    monkeypatch.setattr(experiment, "training_examples", train.copy)
    monkeypatch.setattr(experiment, "ds2_examples", test.copy)
    monkeypatch.setattr(experiment, "IDEAS", ["retiming"])
    monkeypatch.setitem(unseen.UnseenPatients.quick, "wave_steps", 50)
    known = sorted({one.record for one in train} - {"209", "800"})
    monkeypatch.setattr(judging, "splits", lambda way: [(known, ["209", "800"])])
    train += [one for one in examples if one.record in ("209", "800")][:20]
    train += [one for one in examples if one.record == "800"][:1]
    monkeypatch.setattr(experiment, "DS2", ("119",))
    monkeypatch.setattr(experiment, "UNSEEN_PACED", ("107",))
    flags = ["--json", str(tmp_path / "runs"), "--save-model", str(tmp_path / "model")]
    assert main(["reproduce", "unseen-patients", "--size", "quick", *flags]) == 0
    runs = json.loads((tmp_path / "runs").read_text())["runs"]
    assert [run["name"] for run in runs[:4]] == ["best", "ds1-only", "small", "no-retiming"]
    assert [run["name"] for run in runs[4:]] == ["no-clusters", "no-p-waves", "with-af-detector"]
    saved, blind = load_model(tmp_path / "model"), fit(train, wave_members=1)
    assert runs[0]["confusion"] == pooled(unseen.score(saved, test)).counts.tolist()
    np.testing.assert_equal(saved.arrays(), blind.arrays())


def test_leaving_out_any_idea_changes_the_model(examples, monkeypatch):
    monkeypatch.setattr(unseen, "FEWEST_BEATS_SEEN", 0)
    train = examples[:: len(examples) // 40 | 1]
    whole = fit(train).sequence.networks_[0][0]
    for idea in unseen.IDEAS:
        assert not np.allclose(fit(train, [idea]).sequence.networks_[0][0], whole), idea


@pytest.mark.parametrize("seed", range(3))
def test_no_seed_leaves_the_network_at_always_n(monkeypatch, seed):
    monkeypatch.setenv("ECGKIT_DATA", "simulated")  # Its few, clean beats bring that on.
    train, held_out = unseen.split_fold(unseen.training_examples(), 0)
    model = fit(train, random_state=seed)
    assert pooled(unseen.score(model, held_out)).f1["V"] > 50


def test_no_copy_holds_the_label_of_a_beat_that_was_not_given():
    beats = index_beats("209")
    given = beats[beats.labels != "S"]
    labels = {
        (one.kind, label)
        for one in get_system("unseen-patients").examples(given, augment=True)
        for label in one.labels
    }
    assert {("real", ""), ("noisy", "")} < labels
    assert {kind for kind, label in labels if label == "S"} <= {"retimed"}  # Made-up early beats.

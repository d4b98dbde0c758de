from dataclasses import replace

import numpy as np
import pytest
from sklearn.dummy import DummyClassifier
from sklearn.neighbors import KNeighborsClassifier

from ecgkit.beats import load_beats, patient_split
from ecgkit.data import load_record
from ecgkit.papers.review import (
    convolutional,
    cwt_cnn,
    mowpt_resnet,
    recurrence_cnn,
    recurrence_windows,
)
from ecgkit.pipelines.registry import FEATURES
from ecgkit.workbench import choices

pytestmark = pytest.mark.slow

TRAINED, TESTED = ("207", "209"), ("221", "233")


@pytest.fixture(autouse=True)
def _few_records(monkeypatch):
    def load(records=TRAINED + TESTED, **cut):
        return load_beats(records, **cut)

    monkeypatch.setattr(convolutional, "load_beats", load)
    monkeypatch.setattr(convolutional, "DS1", TRAINED)
    monkeypatch.setattr(convolutional, "DS2", TESTED)
    monkeypatch.setattr(recurrence_windows, "record_names", lambda: TRAINED + TESTED)
    # A draw from four records must not enter the cache under the whole database's key.
    monkeypatch.setattr(recurrence_windows, "cached_arrays", lambda kind, key, build: build())
    monkeypatch.setattr(recurrence_cnn, "transfer_installed", lambda: False)


def test_windows_never_share_a_sample_across_the_split():
    train, test = recurrence_windows.load_windows(150, seed=3)
    assert set(train.labels) == set(test.labels) == set(recurrence_windows.CLASSES)
    assert max(train.counts().values()) == 150
    for name in set(train.records) & set(test.records):
        centres = (side.samples[side.records == name] for side in (train, test))
        assert np.abs(np.subtract.outer(*centres)).min() >= 720
    assert np.array_equal(test.x, recurrence_windows.load_windows(5, seed=3)[1].x)
    flutter = train[train.labels == "VF"][0]
    record, centre = load_record(flutter.records[0]), flutter.samples[0]
    assert np.allclose(flutter.x[0], record.signal[centre - 360 : centre + 360])
    assert record.rhythm_at(centre) == "(VFL"


@pytest.mark.parametrize("system", [mowpt_resnet, cwt_cnn])
def test_inter_trains_on_ds1_and_scores_every_beat_of_ds2(system, monkeypatch):
    monkeypatch.setattr(system, "network", lambda epochs, seed: DummyClassifier())
    seen = []
    monkeypatch.setattr(convolutional, "stored_numbers", seen.append)
    outcome = system.run("inter", "quick", 0)
    train, test = patient_split(load_beats(TRAINED + TESTED))
    assert np.array_equal(outcome.true, test.labels)
    assert np.array_equal(outcome.records, test.records)
    shares = np.unique(train.labels, return_counts=True)[1] / len(train)
    assert np.allclose(seen[0].predict_proba([[0]]), shares)


def test_a_steady_rhythm_gives_zeros_and_an_early_beat_does_not():
    beats = replace(load_beats("209")[:2], rr=np.array([[0.8, 0.8, 0.8, 0.8], [0.4, 9, 1, 0.8]]))
    rows = cwt_cnn.with_rhythm(beats)
    assert np.array_equal(rows[:, :-4], beats.x)
    assert np.allclose(np.exp(rows[:, -4:]), [[1, 1, 1, 1], [0.5, 4, 0.25, 1.25]])


def test_the_chain_reports_both_stages_and_its_network(monkeypatch):
    monkeypatch.setattr(recurrence_cnn, "ConvNet", lambda *_, **__: KNeighborsClassifier(1))
    monkeypatch.setitem(recurrence_cnn.EFFORT, "quick", (100, 1))
    outcome = recurrence_cnn.run("intra", "quick", 0)
    true, said = (
        np.where(np.isin(labels, ["noise", "VF"]), labels, "other")
        for labels in (outcome.true, outcome.predicted)
    )
    assert outcome.extras["stage_1_accuracy"] == pytest.approx(100 * np.mean(true == said))
    right = 100 * np.mean((outcome.true == outcome.predicted)[true == "other"])
    assert 40 < right <= outcome.extras["stage_2_accuracy"] + 1e-9
    assert outcome.extras["network"] == "scratch"
    monkeypatch.setattr(recurrence_cnn, "transfer_installed", lambda: True)
    assert recurrence_cnn.variant() == "resnet18"


@pytest.mark.parametrize("name", ["mowpt", "scalogram", "recurrence"])
@pytest.mark.parametrize("length", [1, 72, 720])
def test_the_workbench_offers_the_images_for_any_window(name, length):
    assert name in choices()["features"]
    beats = np.random.default_rng(0).normal(size=(3, length))
    table = FEATURES[name].seeded(0).fit_transform(beats)
    assert table.shape in {(3, 120), (3, 121)}
    assert np.isfinite(table).all()

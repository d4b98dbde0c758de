"""What is particular to the nine systems of the review."""

from dataclasses import replace

import numpy as np
import pytest
from sklearn.dummy import DummyClassifier
from sklearn.neighbors import KNeighborsClassifier

from ecgkit.beats import index_beats, load_beats
from ecgkit.beats.strips import load_strips
from ecgkit.data import load_record
from ecgkit.evaluation import confusion
from ecgkit.experiments import evaluate
from ecgkit.systems import get_system, ica_mlp, recurrence_cnn, rf_fusion, tqwt_svm

pytestmark = pytest.mark.slow

RECORDS = ("208", "209", "233")


def places(records, samples):
    return set(zip(records.tolist(), samples.tolist(), strict=True))


@pytest.mark.parametrize("name", ["rf-fusion", "tqwt-svm", "svm-ensemble", "ica-mlp"])
def test_each_engineered_system_learns_its_own_task(name):
    system = get_system(name, protocol="intra", per_class=150)
    train, test = (side[np.isin(side.records, RECORDS)] for side in system.task())
    result = confusion(test.labels, system.fit(train).predict(test), system.classes)
    assert result.sensitivity[["N", "V"]].min() > 75
    assert system.stored_numbers() > 1000


def test_cutting_any_beats_in_any_order_agrees_with_load_beats():
    beats = index_beats(RECORDS)
    rows = np.random.default_rng(0).permutation(len(beats))[:200]
    wanted = load_beats(RECORDS, window=(90, 90), filter="baseline", scaling="zscore")[rows]
    cut = get_system("svm-ensemble").cut(beats[rows])
    assert np.allclose(np.c_[cut.x, cut.rr], np.c_[wanted.x, wanted.rr], atol=1e-5)


def test_each_member_of_the_ensemble_gets_exactly_one_kind_of_feature():
    assert get_system("svm-ensemble").classifier().groups == (23, 10, 4, 6)


def test_the_haar_filter_is_the_mean_of_2_less_the_mean_of_256():
    x = np.random.default_rng(0).normal(size=1024)
    pairs, blocks = (x.reshape(-1, n).mean(axis=1).repeat(n) for n in (2, 256))
    assert np.allclose(rf_fusion.haar_filter(x, 360), pairs - blocks)


@pytest.mark.parametrize(
    ("clean", "hertz", "gain"),
    [
        (tqwt_svm.smooth_high_pass, 0.5, 1 / (1 + 2**6)),
        (tqwt_svm.smooth_high_pass, 1, 1 / 2),
        (tqwt_svm.smooth_high_pass, 5, 1),
        (ica_mlp.subtract_moving_average, 0.2, 1 - np.sinc(0.2 * 361 / 360)),
        (ica_mlp.subtract_moving_average, 10, 1 - np.sinc(10 * 361 / 360)),
    ],
)
def test_the_linear_filters_have_their_textbook_gain_and_no_delay(clean, hertz, gain):
    tone = np.sin(2 * np.pi * hertz * np.arange(7200) / 360)
    assert np.allclose(clean(tone + 3, 360)[2400:4800], gain * tone[2400:4800], atol=2e-3)


def test_windows_never_share_a_sample_across_the_split():
    train, test = recurrence_cnn.load_windows(150, seed=3)
    assert set(train.labels) == set(test.labels) == set(recurrence_cnn.CLASSES)
    assert max(train.counts().values()) == 150
    for name in set(train.records) & set(test.records):
        centres = (side.samples[side.records == name] for side in (train, test))
        assert np.abs(np.subtract.outer(*centres)).min() >= 720
    assert np.array_equal(test.x, recurrence_cnn.load_windows(5, seed=3)[1].x)
    flutter = train[train.labels == "VF"][0]
    record, centre = load_record(flutter.records[0]), flutter.samples[0]
    assert np.allclose(flutter.x[0], record.signal[centre - 360 : centre + 360])
    assert record.rhythm_at(centre) == "(VFL"


@pytest.mark.parametrize("name", ["mowpt-resnet", "cwt-cnn"])
def test_a_network_that_trains_on_fewer_beats_keeps_the_true_priors(name, monkeypatch):
    system, train = get_system(name, per_class=50), index_beats(RECORDS)
    monkeypatch.setattr(system, "classifier", DummyClassifier)
    shares = np.unique(train.labels, return_counts=True)[1] / len(train)
    assert np.allclose(system.fit(train).predict_proba(train[:1]), shares)


def test_a_steady_rhythm_gives_zeros_and_an_early_beat_does_not():
    beats = replace(load_beats("209")[:2], rr=np.array([[0.8, 0.8, 0.8, 0.8], [0.4, 9, 1, 0.8]]))
    rows = get_system("cwt-cnn").add_timing(beats.x, beats)
    assert np.array_equal(rows[:, :-4], beats.x)
    assert np.allclose(np.exp(rows[:, -4:]), [[1, 1, 1, 1], [0.5, 4, 0.25, 1.25]])


def test_the_chain_reports_both_stages_and_its_network(monkeypatch):
    monkeypatch.setattr(recurrence_cnn, "ConvNet", lambda *_, **__: KNeighborsClassifier(3))
    system = get_system("recurrence-cnn", protocol="intra", per_class=100, network="scratch")
    train, test = system.task()
    predicted = system.fit(train).predict(test)
    assert predicted.tolist() == system.classifier_.predict(system.cut(test).x).tolist()
    extras = system.measure(test, predicted)
    true, said = (
        np.where(np.isin(one, ["noise", "VF"]), one, "") for one in (test.labels, predicted)
    )
    assert extras["stage_1_accuracy"] == pytest.approx(100 * np.mean(true == said))
    right = 100 * np.mean((test.labels == predicted)[true == ""])
    assert 25 < right <= extras["stage_2_accuracy"] + 1e-9
    for is_installed, network in ((False, "scratch"), (True, "resnet18")):
        monkeypatch.setattr(recurrence_cnn, "transfer_installed", lambda found=is_installed: found)
        assert get_system("recurrence-cnn", protocol="intra").network == network


def test_tf_lstm_tells_rhythms_apart_on_strips_it_has_not_seen():
    system = get_system("tf-lstm", protocol="intra", size="quick", per_class=300)
    train, test = system.task()
    assert not places(train.records, train.samples) & places(test.records, test.samples)
    strips = load_strips()
    own = (strips.records == test.records[0]) & (strips.starts == test.samples[0])
    np.testing.assert_array_equal(system.cut(test[:1]).x, strips.x[own])
    assert evaluate(system, "paper").confusion.mean_sensitivity > 40  # Chance is 17.
    assert system.scoreboard_rows() == {}


def test_the_recurrent_task_has_the_papers_five_kinds_of_beat():
    train, test = get_system("wavelet-blstm").task()
    assert set(test.labels) == set("NLRVP")
    assert set(test.symbols[test.labels == "P"]) == {"/"}
    assert not places(train.records, train.samples) & places(test.records, test.samples)

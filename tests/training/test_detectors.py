import json

import numpy as np
import pytest
import wfdb

from ecgkit import reproduction, settings
from ecgkit.beats import DS2, find_beats
from ecgkit.beats.detector import stored
from ecgkit.beats.noise import noisy_samples, training_noise
from ecgkit.data import load_record
from ecgkit.training.detectors import experiment, peers, pieces, scoring, training_signals
from ecgkit.training.detectors.training import train_detector

pytestmark = pytest.mark.slow

FEW = {"mitdb": ("106", "208")}


def test_no_scored_record_is_trained_on():
    with stored.SHIPPED.open("rb") as file, np.load(file) as shipped:
        header = json.loads(shipped["header"].item())
    assert header["data"] == "physionet"
    for records in (training_signals.training_records(), header["records"]):
        assert not {*DS2, *experiment.UNSEEN_PACED, "118", "119"} & set(records["mitdb"])
        assert all(int(name) % 2 == 0 for name in (*records["svdb"], *records.get("ludb", ())))


def test_the_training_noise_is_from_the_quiet_minutes_alone():
    quiet = (noisy_samples(np.arange(len(load_record("em", "nstdb").signal)), 1) == 0).sum()
    assert training_noise().shape[1] == pytest.approx(quiet * training_signals.RATE / 360, abs=1)


def test_targets_lie_on_the_beats():
    rng = np.random.default_rng(0)
    drawn = pieces.draw_pieces(
        rng, training_signals.load_training_signal(FEW), training_noise(), 200
    )
    size, is_beat = np.abs(drawn.x).reshape(200, -1, 2).max(axis=2), drawn.targets[..., 0] > 0
    assert np.isfinite(drawn.x).all()
    assert size[is_beat].mean() > 1.5 * size[~is_beat].mean()
    assert not (is_beat & (drawn.targets[..., 1] > 0)).any()


def test_a_short_training_finds_the_beats_of_a_new_record():
    weights = train_detector(FEW, 700)
    counts = scoring.tally(
        lambda x, fs: find_beats(x, fs, weights), scoring.cases("mitdb", ["101"])
    )
    assert scoring.per_thousand(counts) < 50


def test_only_scored_samples_count():
    case = scoring.Case(np.zeros(1000), 100, np.array([100, 300, 900]), np.arange(1000) < 800)
    assert case.tally(np.array([105, 500, 600, 950])).tolist() == [1, 1, 2]
    assert scoring.per_thousand(np.array([1, 1, 2])) == 1500


@pytest.mark.real_data
def test_the_noise_levels_in_between_are_nstdbs_own():
    path = (settings.data_folder() or settings.cache_folder()) / "nstdb" / "1.0.0" / "118e06"
    if not path.with_suffix(".dat").is_file():
        pytest.skip("the course does not fetch this record")
    true, made = wfdb.rdrecord(str(path)).p_signal[:, 0], next(scoring.noise_cases(6)).signal
    assert np.diff(made - true).std() < 0.01
    assert (made - true).std() < 0.03


def test_the_report_sets_each_detector_beside_ours(monkeypatch, tmp_path):
    for name, value in {"DS2": ("101",), "DECIBELS": (), "UNSEEN_PACED": ("107",)}.items():
        monkeypatch.setattr(experiment, name, value)
    monkeypatch.delitem(peers.PEERS, "xqrs")
    monkeypatch.setitem(peers.PEERS, "neurokit2", ("not_installed", None))
    report = reproduction.reproduce("detectors", size="quick")
    report.save(tmp_path / "run.json")
    runs = json.loads((tmp_path / "run.json").read_text())["runs"]
    assert [run["name"] for run in runs] == ["ecgkit", "sleepecg"]
    assert sum(runs[0]["confusion"][0]) == sum(runs[1]["confusion"][0]) > 100
    assert "For neurokit2, run pip install" in str(report)

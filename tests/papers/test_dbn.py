import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from ecgkit.beats import DS1, DS2, remove_baseline
from ecgkit.data import load_record
from ecgkit.papers import reproduce
from ecgkit.papers.dbn import pipeline as dbn

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def drawn():
    return dbn.draw_beats()


def places(beats):
    return set(zip(beats.records, beats.samples, strict=True))


def test_no_beat_is_drawn_twice_and_the_seed_matters(drawn):
    train, test = drawn
    assert len(places(train) | places(test)) == len(train) + len(test)
    assert places(dbn.draw_beats(1)[0]) != places(train)
    assert len(set(train.records[train.symbols == "N"])) > 30


@pytest.mark.real_data
def test_the_draw_has_the_totals_of_table_1(drawn):
    assert drawn[0].counts() == {"N": 1172, "S": 467, "V": 639, "F": 350, "Q": 717}
    assert drawn[1].counts() == {"N": 871, "S": 366, "V": 539, "F": 350, "Q": 516}
    wave = drawn[0][drawn[0].symbols == "!"][0]
    record, at = load_record("207"), wave.samples[0]
    assert record.symbols[record.samples == at].tolist() == ["!"]
    cut = remove_baseline(record.signal, record.fs)[at - 250 : at + 251]
    np.testing.assert_allclose(wave.x[0], (cut - cut.min()) / np.ptp(cut), atol=1e-5)


def test_new_patients_are_new():
    train, parts = dbn.load_split("inter")
    assert set(train.records) <= set(DS1)
    assert set(train.labels) == set("NSV")
    assert [part.records[0] for part in parts] == list(DS2)


def test_effects_by_hand():
    accuracy = {
        "dbn-sodp": [90, 91, 92],
        "dbn-waveform": [88, 89, 90],
        "no-pretraining": [87, 91, 95],
    }
    table = dbn.effects(pd.DataFrame(accuracy))
    assert table.loc["SODP"].tolist() == [2, 1, 3, "helps"]
    assert table.loc["pretraining"].tolist() == [0, 4, 1, "within the spread"]


def test_a_shrunken_experiment(drawn, monkeypatch, tmp_path):
    monkeypatch.setattr(dbn, "PAPER_HIDDEN", dict.fromkeys("NSVF", (12,)))
    monkeypatch.setattr(dbn, "PAPER_FEATURES", 10)
    monkeypatch.setattr("ecgkit.papers.ladders.STUDIES", {})
    monkeypatch.setitem(dbn.SEEDS, "full", 2)
    monkeypatch.setitem(dbn.EPOCHS, "full", 5)
    monkeypatch.setattr(
        dbn, "load_split", lambda *_: (drawn[0][::3], [drawn[1][:200], drawn[1][-300:]])
    )
    reproduce("dbn", size="full").save(tmp_path / "dbn.json")
    stored = json.loads((tmp_path / "dbn.json").read_text())
    assert [run["name"] for run in stored["runs"]] == 2 * list(dbn.RUNS)
    for run in stored["runs"]:
        assert np.sum(run["confusion"]) == 500
        assert np.trace(run["confusion"]) > np.sum(run["confusion"], axis=1).max()
    by_seed = stored["tables"]["Accuracy by seed, intra-patient"]
    assert by_seed["data"][0][0] == pytest.approx(np.trace(stored["runs"][0]["confusion"]) / 5)
    assert dbn.fit("dbn-waveform", drawn[0][::9])["scale"].n_features_in_ == 501
    assert dbn.fit("no-pretraining", drawn[0][::9])["chain"].stages_["N"].rbms_ == []


def test_jitter_moves_a_ramp_within_its_limits(drawn):
    ramps = replace(drawn[0][:200], x=np.tile(np.arange(501.0), (200, 1)))
    moved = dbn.jitter(ramps, np.random.default_rng(0))
    shift, stretch, lift = dbn.JITTER
    assert 0.9 * shift < np.abs(moved[:, 250] - 250).max() <= shift + lift
    assert 0.9 * stretch < np.abs(moved[:, 251] - moved[:, 250] - 1).max() <= stretch

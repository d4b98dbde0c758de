import numpy as np
import pytest

from ecgkit import EcgkitError
from ecgkit.beats import DS1, DS2, load_beats
from ecgkit.evaluation import confusion
from ecgkit.papers.review import tf_lstm, wavelet_blstm
from ecgkit.workbench import Settings, Workbench

pytestmark = pytest.mark.slow


def places(records, samples):
    return set(zip(records.tolist(), samples.tolist(), strict=True))


def test_tf_lstm_tells_rhythms_apart_on_strips_it_has_not_seen(monkeypatch):
    monkeypatch.setitem(tf_lstm.PER_CLASS, "quick", 300)
    train, test = tf_lstm.load_split()
    assert not places(train.records, train.starts) & places(test.records, test.starts)
    outcome = tf_lstm.run("intra", "quick", 0)
    assert outcome.true.tolist() == test.labels.tolist()
    assert confusion(outcome.true, outcome.predicted).mean_sensitivity > 40  # Chance is 17.


def test_strips_have_no_place_on_the_scoreboard():
    with pytest.raises(EcgkitError, match="intra"):
        tf_lstm.run("inter", "quick", 0)


def test_both_sizes_score_the_same_beats():
    (quick, test), (full, again) = (wavelet_blstm.load_split("intra", s) for s in ("quick", "full"))
    assert len(quick) < len(full)
    assert set(test.labels) == set("NLRVP")
    assert places(test.records, test.samples) == places(again.records, again.samples)
    assert not places(full.records, full.samples) & places(test.records, test.samples)


def test_unseen_patients_are_all_of_ds2():
    train, test = wavelet_blstm.load_split("inter", "quick")
    labels = load_beats(DS2, window="qrs").labels
    assert set(train.records) <= set(DS1)
    assert test.labels.tolist() == labels[np.isin(labels, list("NSV"))].tolist()


def test_the_workbench_runs_the_sequences_through_an_lstm():
    settings = Settings(
        records=("119",), protocol="intra", features=("wavelet-sequence",), model="lstm"
    )
    result = Workbench().run(settings)
    assert confusion(result.labels, result.predicted).sensitivity[["N", "V"]].min() > 80

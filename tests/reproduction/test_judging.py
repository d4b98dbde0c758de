import numpy as np
import pytest
from sklearn.metrics import f1_score

from ecgkit.beats import CLASSES, DS1, DS2
from ecgkit.evaluation import by_record
from ecgkit.reproduction import judging


@pytest.mark.parametrize("way", [judging.BY_FOLDS, judging.BY_DATABASE])
def test_each_training_record_is_scored_once_by_a_model_that_never_saw_it(way):
    pairs = list(judging.splits(way))
    scored = [name for _, test in pairs for name in test]
    assert len(scored) == len(set(scored) - set(DS2)) == 62
    for train, test in pairs:
        assert set(train) == set(scored) - set(test)
        assert way == judging.BY_FOLDS or set(DS1) in (set(train), set(test))


def test_the_mean_over_patients_counts_each_once_and_leaves_out_those_with_few_beats():
    rng = np.random.default_rng(0)
    records = np.repeat(["a", "b", "c"], [2000, 60, 8])
    true, said = rng.choice(["N", "S"], (2, len(records)))
    said[records == "a"] = true[records == "a"]
    each = [f1_score(true[records == r], said[records == r], pos_label="S") for r in "ab"]
    results = by_record(true, said, records, CLASSES)
    assert judging.patient_f1(results, "S") == pytest.approx(100 * np.mean(each))


@pytest.mark.parametrize("keeps_qrs", [False, True])
def test_made_up_exercise_ends_at_150_a_minute_with_each_beat_at_its_mark(keeps_qrs):
    peaks, fs = 300 * np.arange(1, 461), 360
    signal = np.cos(2 * np.pi * np.arange(300 * 462) / 300)
    faster, marks = judging.exercising(signal, fs, peaks, keeps_qrs)
    assert 60 * fs / np.diff(marks)[[0, -1]] == pytest.approx([72, 150], abs=1.5)
    assert faster[marks].min() > 0.99


class Always:
    def __init__(self, label):
        self.row = np.array(CLASSES) == label

    def read(self, rows):
        return np.tile(self.row, (len(rows), 1)), np.full(len(rows), self.row[1])


def test_always_n_raises_no_alarm_and_always_s_raises_all(monkeypatch):
    monkeypatch.setattr(judging, "splits", lambda way: [([], ["201", "800"])])
    verdicts = judging.judge(lambda *_: {c: Always(c) for c in "NS"}, [0, 1], [judging.BY_FOLDS])
    table = judging.summary(verdicts).filter(like="one lead", axis=0)
    assert table["exercise"].tolist() == [0, 1000]
    assert table["false note"].tolist() == [0, 100]
    assert table["S range"].iloc[1] == 0

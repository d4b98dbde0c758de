import json

import numpy as np
import pytest
import wfdb

from ecgkit import EcgkitError
from ecgkit.beats import DS2, load_beats
from ecgkit.data import load_record
from ecgkit.data.source import source_name
from ecgkit.experiments import load_scoreboard
from ecgkit.lessons.capstone import exam, last_exam, plot_ranking

pytestmark = pytest.mark.slow


def always_n(known):
    return lambda new: np.full(len(new), "N")


def test_each_exam_is_scored_and_counted(tmp_path):
    log = tmp_path / "log.json"
    first, second = exam(always_n, log), exam(always_n, log)
    assert (first.asked, second.asked) == (1, 2)
    assert second.table().loc[["N", "S", "V"], "Se"].tolist() == [100, 0, 0]
    assert "asked 2 times" in repr(second)


def test_a_leak_is_refused_and_not_counted(tmp_path):
    with pytest.raises(EcgkitError, match=r"Leak.*not counted"):
        exam(lambda known: load_beats(DS2[:1]), tmp_path / "log.json")
    assert not (tmp_path / "log.json").exists()


@pytest.mark.parametrize(("text", "cause"), [("{", "damaged"), ('{"format": 3}', "newer")])
def test_a_log_that_cannot_be_read_is_left_alone(tmp_path, text, cause):
    (log := tmp_path / "log.json").write_text(text)
    with pytest.raises(EcgkitError, match=cause):
        exam(always_n, log)
    assert log.read_text() == text


def test_the_last_result_comes_back_whole_and_is_not_counted_again(tmp_path):
    log = tmp_path / "log.json"
    assert last_exam(log) is None
    exam(always_n, log)
    taken = exam(lambda known: lambda new: np.where(new.rr[:, 0] < 0.5, "V", "N"), log)
    stored = log.read_bytes()
    assert repr(last_exam(log)) == repr(taken)
    assert log.read_bytes() == stored


def test_a_log_without_matrices_still_opens_and_grows(tmp_path):
    old = {"time": "2026-12-25T05:52:20+00:00", "data": source_name(), "mean_f1": 64.3}
    (log := tmp_path / "log.json").write_text(json.dumps({"format": 1, "exams": [old]}))
    last = last_exam(log)
    assert "64.3" in repr(last)
    ax = plot_ranking(last).axes[0]
    assert (64.3 in [bar.get_width() for bar in ax.patches]) != last.simulated
    assert exam(always_n, log).history[0] == 64.3
    assert json.loads(log.read_text())["exams"][0] == old


def test_a_read_only_log_is_refused_before_the_training(tmp_path):
    (log := tmp_path / "log.json").write_text('{"format": 1, "exams": []}')
    log.chmod(0o400)
    with pytest.raises(EcgkitError, match="read-only"):
        exam(lambda known: pytest.fail("It trained."), log)


def test_the_ranking_is_that_of_the_fair_scoreboard():
    ax, board = plot_ranking().axes[0], load_scoreboard(view="fair")
    drawn = {
        name.get_text(): bar for name, bar in zip(ax.get_yticklabels(), ax.patches, strict=True)
    }
    assert set(drawn) == set(board.entries)
    wanted = np.mean([board.intervals(label).loc["cwt-cnn", "F1"] for label in "NSV"])
    assert drawn["cwt-cnn"].get_width() == pytest.approx(wanted, abs=0.1)


def test_a_folder_is_cut_as_the_training_beats_are_and_counted_apart(tmp_path):
    record, seen, log = load_record("100"), [], tmp_path / "log.json"
    (folder := tmp_path / "clinic").mkdir()
    signal = record.signal[:, None].astype(float)
    wfdb.wrsamp("a", 360, ["mV"], ["II"], signal, fmt=["16"], write_dir=str(folder))
    wfdb.wrann("a", "atr", record.samples, record.symbols.tolist(), write_dir=str(folder))

    def watching(known):
        return lambda new: seen.append(new) or np.full(len(new), "N")

    result = exam(watching, log, folder)
    beats = load_beats("100", filter="baseline")
    assert np.allclose(seen[0].x, beats.x[np.isin(beats.labels, list("NSV"))], atol=0.01)
    assert set(seen[0].labels) == {"?"}
    assert last_exam(log) is None
    assert repr(last_exam(log, folder)) == repr(result)
    assert "clinic" in repr(result)
    with pytest.raises(EcgkitError, match="scoreboard"):
        result.ranking()


def test_svdb_is_an_external_exam(tmp_path):
    result = exam(always_n, tmp_path / "log.json", "svdb")
    assert len(result.by_record) == 40
    assert result.table().loc[["N", "S", "V"], "Se"].tolist() == [100, 0, 0]


@pytest.mark.parametrize("test_set", ["mitdb", "no such folder"])
def test_a_test_set_that_cannot_be_used_is_refused_before_the_training(tmp_path, test_set):
    with pytest.raises(EcgkitError, match=test_set):
        exam(lambda known: pytest.fail("It trained."), tmp_path / "log.json", test_set)

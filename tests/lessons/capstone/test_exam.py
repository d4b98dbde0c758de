import numpy as np
import pytest

from ecgkit import EcgkitError
from ecgkit.beats import DS2, load_beats
from ecgkit.lessons.capstone import exam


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


@pytest.mark.parametrize(("text", "cause"), [("{", "damaged"), ('{"format": 2}', "newer")])
def test_a_log_that_cannot_be_read_is_left_alone(tmp_path, text, cause):
    (log := tmp_path / "log.json").write_text(text)
    with pytest.raises(EcgkitError, match=cause):
        exam(always_n, log)
    assert log.read_text() == text

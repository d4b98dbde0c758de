import numpy as np
import pytest

from ecgkit import proofread
from ecgkit.beats import reference_beats
from ecgkit.data import load_record
from ecgkit.lessons import ten_answers as lesson
from ecgkit.lessons.checking import verdict
from ecgkit.lessons.ten_answers.exercises import label_by_asking

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def reading():
    return proofread(lesson.record_file("208"), peaks="atr")


@pytest.fixture
def true(reading):
    lesson.try_way({"208": reading}, answers=6)
    return reference_beats(load_record("208"))[1]


def test_the_widget_starts_at_ecgkits_own_labels(reading, true, move_every_control):
    widget = lesson.bandwidth_explorer(reading, true)
    is_open = ~reading.beats["answered"]
    assert widget.result.labels[is_open].tolist() == reading.beats["label"][is_open].tolist()
    assert widget.result.after.counts.sum() == len(true) - 6
    move_every_control(widget, answers=4)


def test_wrong_answers_cost(reading):
    widget = lesson.mistakes_explorer({"208": reading})
    widget.controls["wrong"].value = 60
    widget.button.click()
    assert widget.result["V"].mean() < lesson.try_way({"208": reading})["V"].mean()


def test_the_comparison_counts_agreement(reading, true, capsys):
    peaks = reading.beats["sample"].to_numpy()
    reading.answer(reading.next_beat(), "Q")
    assert lesson.compare_answers(reading, peaks, true).still()
    assert "agree on 6 of 7" in capsys.readouterr().out


def test_the_challenge_scores_no_asked_beat_and_allows_ten():
    true = np.array(list("NNVS"))
    said, is_scored = label_by_asking(lambda new, ask: [ask(2)] * 4, None, true)
    assert (said.tolist(), is_scored.tolist()) == (["V"] * 4, [True, True, False, True])

    def challenge(known):
        return lambda new, ask: [ask(row) for row in range(len(new))]

    assert "10 beats a patient" in verdict(17, challenge)

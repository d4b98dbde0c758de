from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest

from ecgkit import proofread
from ecgkit.beats import reference_beats
from ecgkit.data import load_record
from ecgkit.views import ProofreadingScreen

SAMPLES = 60 * 360


@pytest.fixture(scope="module")
def signal():
    return load_record("119").signal[:SAMPLES]


@pytest.fixture
def screen(signal, tmp_path):
    peaks, labels = reference_beats(load_record("119"))
    reference = peaks[peaks < SAMPLES], labels[peaks < SAMPLES]
    return ProofreadingScreen(proofread(signal, fs=360), reference, tmp_path)


def upload(screen, files):
    common = {"type": "", "last_modified": datetime.now(UTC)}
    screen.upload.value = [
        {"name": name, "size": len(data), "content": memoryview(data), **common}
        for name, data in files.items()
    ]


def as_file(signal):
    return "\n".join(["fs: 360", *map(str, signal)]).encode()


def framed(screen):
    viewer = screen.stage.viewer
    return viewer.strip.peaks[viewer.selected], viewer.strip.labels[viewer.selected]


def test_the_question_hides_the_models_label_and_undo_returns_to_it(screen):
    first = screen.reading.next_beat()
    assert framed(screen) == (first, "?")
    screen.press("F")
    assert screen.reading.answers == ((first, "F", False),)
    assert framed(screen) == (screen.reading.next_beat(), "?")
    strip = screen.stage.viewer.strip
    assert strip.peaks[strip.lit].tolist() == screen.reading.changed.tolist()
    screen.press("U")
    assert framed(screen) == (first, "?")
    screen.press("U")
    assert "no answer to undo" in screen.report.value


def test_a_key_that_was_pressed_for_the_last_question_is_dropped(screen):
    message = {"key": "V", "turn": screen.keypad.turn}
    for _ in range(2):
        screen.keypad._handle_custom_msg(message, [])
    assert len(screen.reading.answers) == 1


def test_any_beat_can_be_answered_and_a_missed_one_added(screen):
    viewer = screen.stage.viewer
    viewer.selected, peaks = 4, viewer.strip.peaks
    screen.press("X")
    assert peaks[4] not in screen.reading.beats["sample"].tolist()
    viewer._pointed = (peaks[20] + peaks[21]) / 720
    screen.press("S")
    sample, *rest = screen.reading.answers[-1]
    assert peaks[20] < sample < peaks[21]
    assert rest == ["S", True]


def test_answers_outlive_the_screen_and_starting_again_can_be_undone(screen, signal, tmp_path):
    for key in "VSN":
        screen.press(key)
    later = ProofreadingScreen(proofread(signal, fs=360), folder=tmp_path)
    assert "Took up 3 answers" in later.report.value
    pd.testing.assert_frame_equal(later.reading.beats, screen.reading.beats)
    later.again.click()
    assert later.reading.answers == ()
    assert len(proofread(signal, fs=360, answers=next(tmp_path.glob("discarded-*"))).answers) == 3
    later.press("U")
    assert later.reading.answers == screen.reading.answers


def test_a_folder_that_cannot_be_written_costs_no_answer(signal, tmp_path):
    screen = ProofreadingScreen(proofread(signal, fs=360), folder=tmp_path / "gone")
    screen.press("V")
    assert "Not saved" in screen.report.value
    assert len(screen.reading.answers) == 1


def test_an_upload_takes_its_own_answers_and_no_others(signal, tmp_path):
    screen = ProofreadingScreen(folder=tmp_path)
    upload(screen, {"<b>.csv": as_file(signal)})
    assert "&lt;b&gt;.csv" in screen.report.value
    screen.press("Q")
    [saved], labels = tmp_path.iterdir(), screen.reading.beats
    answers = {"mine.json": saved.read_bytes()}
    saved.unlink()
    upload(screen, {"<b>.csv": as_file(np.roll(signal, 100))})
    upload(screen, answers)
    assert "another recording" in screen.report.value
    assert screen.reading.answers == ()
    upload(screen, {"renamed.csv": as_file(signal), **answers})
    pd.testing.assert_frame_equal(screen.reading.beats, labels)
    screen.export.click()
    assert all(name in screen.links.value for name in ("renamed.ecgkit", "renamed_labels.edf"))


def test_two_screens_keep_each_others_answers(screen, signal, tmp_path):
    other = ProofreadingScreen(proofread(signal, fs=360), folder=tmp_path)
    screen.press("V")
    screen.press("S")
    other.press("F")
    [saved] = tmp_path.iterdir()
    assert sorted(one.label for one in proofread(signal, fs=360, answers=saved).answers) == list(
        "FSV"
    )


def test_the_newer_answer_for_a_beat_wins(screen, signal, tmp_path):
    sample = screen.reading.next_beat()
    screen.press("V")
    reading = proofread(signal, fs=360)
    reading.answer(sample, "S")
    later = ProofreadingScreen(reading, folder=tmp_path)
    assert [one.label for one in reading.answers] == list("VS")
    screen.reading.restore([*reading.answers, reading.answers[0]])
    upload(later, {"any name": screen.reading.to_json().encode()})
    assert [one.label for one in reading.answers] == list("VSV")


def test_the_key_offers_a_place_without_a_beat(screen):
    screen.press("A")
    screen.press("N")
    assert screen.reading.answers[0].added


def test_an_uploads_labels_can_be_written_twice(signal, tmp_path):
    screen = ProofreadingScreen(folder=tmp_path)
    upload(screen, {"mine.csv": as_file(signal)})
    (tmp_path / "mine.ours").write_text("earlier")
    screen.reading.save_wfdb(tmp_path / "mine.ours", overwrite=True)
    assert (tmp_path / "mine.ours").read_bytes().endswith(b"\0\0")

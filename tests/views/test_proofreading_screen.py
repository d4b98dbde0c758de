import base64
import html
import re
from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest

from ecgkit import proofread
from ecgkit.beats import reference_beats
from ecgkit.data import load_record
from ecgkit.views import ProofreadingScreen
from ecgkit.views.recordings.opener import in_widget_terms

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


def downloads(screen):
    links = re.findall(r'download="(.*?)".*?base64,(.*?)"', screen.links.value)
    return {name: base64.b64decode(data) for name, data in links}


def test_every_discarded_set_of_answers_is_kept(screen, signal, tmp_path):
    for one in (screen, ProofreadingScreen(proofread(signal, fs=360), folder=tmp_path)):
        for keys in ("VS", "F") if one is screen else ("QQQ",):
            for key in keys:
                one.press(key)
            one.again.click()
    kept = [proofread(signal, fs=360, answers=path) for path in sorted(tmp_path.glob("discarded*"))]
    assert ["".join(one.label for one in old.answers) for old in kept] == ["VS", "F", "QQQ"]


def test_a_discarded_set_that_cannot_be_saved_can_be_downloaded(signal, tmp_path):
    screen = ProofreadingScreen(proofread(signal, fs=360), folder=tmp_path / "gone")
    sets = []
    for key in "VS":
        screen.press(key)
        sets.append(screen.reading.to_json().encode())
        screen.again.click()
    assert "No copy could be saved" in screen.report.value
    assert list(downloads(screen).values())[1:] == sets


def test_the_prompt_always_names_what_the_next_key_does(screen):
    viewer, asked = screen.stage.viewer, screen.reading.next_beat()
    question = f"what is the framed beat? Your next answer is for the beat at {asked / 360:.2f} s"
    viewer.selected = other = (viewer.selected + 3) % len(viewer.strip.peaks)
    assert f"answer is for the beat at {viewer.strip.times[other]:.2f} s" in screen.report.value
    viewer.selected = None
    screen.press("V")
    assert "No beat is framed" in screen.report.value
    screen.press("A")
    screen.press("X")
    assert "add a missed beat" in screen.report.value
    for _ in range(2):  # The second time there is nothing to undo, and the prompt stays.
        screen.press("U")
        assert question in screen.report.value
    assert screen.reading.answers == ()


def test_notes_stay_and_the_report_is_of_the_present_labels(signal, tmp_path):
    screen = ProofreadingScreen(folder=tmp_path)
    holed = np.r_[signal[:5000], np.full(1000, np.nan), signal[6000:]]
    upload(screen, {"gap.csv": as_file(holed)})
    screen.make_report.click()
    screen.press("F")
    assert screen.reading.warnings
    for note in (screen.reading.first.understood, *screen.reading.warnings):
        assert html.escape(in_widget_terms(note)) in screen.report.value
    assert "gap_report.html" not in downloads(screen)
    screen.make_report.click()
    assert b"use 1 of a reader" in downloads(screen)["gap_report.html"]


def test_answers_that_were_saved_under_another_name_are_found(screen, signal, tmp_path):
    screen.press("V")  # An earlier release also called every non-Latin file "recording".
    later = ProofreadingScreen(folder=tmp_path)
    upload(later, {"ЭКГ.csv": as_file(signal)})
    assert later.reading.answers == screen.reading.answers


def test_a_click_too_near_a_beat_for_another_frames_that_beat(screen):
    viewer = screen.stage.viewer
    viewer._pointed = viewer.strip.times[6] + 0.05
    assert "add a missed beat" not in screen.report.value
    sample = viewer.strip.peaks[6]
    screen.press("V")
    assert screen.reading.answers == ((sample, "V", False),)


def test_read_leaves_a_recording_from_python_open(screen):
    screen.read.click()
    assert "opened in Python" in screen.report.value
    assert "Question 1" in screen.report.value

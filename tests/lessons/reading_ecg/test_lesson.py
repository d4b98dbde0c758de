import numpy as np
import pytest

from ecgkit.beats import reference_beats
from ecgkit.data import load_record
from ecgkit.lessons.reading_ecg import plot_annotations, plot_waves, record_browser
from ecgkit.lessons.reading_ecg.widgets import RHYTHMS, SECONDS


def test_every_control_changes_the_browser(move_every_control):
    move_every_control(record_browser())


def test_a_new_record_brings_its_own_leads_and_is_drawn_once():
    browser = record_browser("119")
    browser.controls["start"].value = browser.controls["start"].max
    pictures = []
    browser.picture.observe(pictures.append, "value")
    for name, leads, chosen in (("102", ("V5", "V2"), "V5"), ("114", ("V5", "MLII"), "MLII")):
        browser.controls["record"].value = name
        assert browser.error is None
        assert browser.controls["lead"].options == leads
        assert (browser.result.record.lead, browser.result.start) == (chosen, 0)
    assert len(pictures) == 2


@pytest.mark.parametrize("label", ["S", "V", "F"])
def test_a_jump_moves_on_to_a_beat_of_the_class(label):
    browser = record_browser("223")
    browser.jumps[label].click()
    first = browser.result.start
    assert label in browser.result.labels
    browser.jumps[label].click()
    assert label in browser.result.labels
    assert browser.result.start > first


def test_a_jump_from_the_end_wraps_to_the_first_beat():
    browser = record_browser("209")
    browser.controls["start"].value = browser.controls["start"].max
    browser.jumps["S"].click()
    peaks, labels = reference_beats(browser.result.record)
    first = peaks[labels == "S"][0] / browser.result.record.fs
    assert browser.result.start <= first < browser.result.start + SECONDS


def test_only_classes_that_occur_can_be_jumped_to():
    jumps = record_browser("122").jumps
    assert [label for label, button in jumps.items() if not button.disabled] == ["N"]


def test_the_strip_shows_every_annotation_and_its_note():
    record = load_record("119")
    written = [text.get_text() for text in plot_annotations(record).axes[0].texts]
    assert [text[0] for text in written] == list(record.symbols[record.samples < 8 * record.fs])
    assert written[0].removeprefix("+ ") in RHYTHMS


def test_the_waves_are_named_in_order_with_r_on_top():
    record = load_record("119")
    peaks, labels = reference_beats(record)
    names = plot_waves(record, peaks[labels == "N"][2]).axes[0].texts[:5]
    times, heights = np.transpose([name.xy for name in names])
    assert [names[index].get_text() for index in times.argsort()] == list("PQRST")
    assert names[heights.argmax()].get_text() == "R"

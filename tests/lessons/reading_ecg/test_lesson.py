import numpy as np
import pytest

from ecgkit.beats import reference_beats
from ecgkit.data import load_record
from ecgkit.lessons.reading_ecg import plot_annotations, plot_waves, record_browser
from ecgkit.lessons.reading_ecg.widgets import RHYTHMS

pytestmark = pytest.mark.slow


def test_every_control_changes_the_browser(move_every_control):
    move_every_control(record_browser())


def test_a_record_brings_both_its_leads():
    browser = record_browser("119")
    for name, leads in (("102", ["V5", "V2"]), ("114", ["V5", "MLII"])):
        browser.controls["record"].value = name
        strip = browser.stage.viewer.strip
        assert list(strip.leads) == leads
        np.testing.assert_array_equal(strip.leads["V5"], load_record(name, lead="V5").signal)


def test_abnormal_rhythms_are_shaded_and_normal_ones_are_not():
    record, shades = load_record("201"), record_browser("201").stage.viewer.strip.shades
    assert shades
    for first, last, text in shades:
        [note] = record.rhythm_at(np.array([(first + last) / 2 * record.fs]))
        assert note != "(N"
        assert RHYTHMS[note].startswith(text)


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

import numpy as np
import pytest
from sklearn.metrics import confusion_matrix

from ecgkit.beats import reference_beats
from ecgkit.data import load_record
from ecgkit.lessons.start_here import first_slider
from ecgkit.lessons.start_here.widgets import RECORDS

pytestmark = pytest.mark.slow


def test_the_slider_trades_normal_beats_for_rare_ones_and_lights_them():
    widget = first_slider()
    widget.controls["recording"].value = RECORDS[0]
    before = widget.result
    assert not widget.stage.viewer.strip.lit.any()
    widget.controls["weight"].value = 500
    after = widget.result
    assert after.sensitivity["S"] >= before.sensitivity["S"]  # The simulator's are all found.
    assert after.counts[:, 1].sum() > before.counts[:, 1].sum()
    assert after.sensitivity["N"] < before.sensitivity["N"]
    assert after.accuracy < before.accuracy
    np.testing.assert_array_equal(widget.stage.viewer.strip.lit, after.labels != before.labels)


def test_the_bars_score_the_letters_in_the_strips():
    widget, true, shown = first_slider(), [], []
    widget.controls["weight"].value = 5
    for name in RECORDS:
        widget.controls["recording"].value = name
        true.extend(reference_beats(load_record(name))[1])
        shown.extend(widget.stage.viewer.strip.labels)
    expected = confusion_matrix(true, shown, labels=list("NSV"))
    np.testing.assert_array_equal(widget.result.counts, expected)


def test_without_a_network_it_shows_a_real_ecg_and_the_reason(monkeypatch, tmp_path):
    monkeypatch.delenv("ECGKIT_DATA")
    monkeypatch.setenv("ECGKIT_CACHE", str(tmp_path))
    widget = first_slider()
    assert not widget.stage.viewer.strip.simulated
    assert "SIMULATED" not in widget.status.value
    assert "127.0.0.1" in widget.news.value
    widget.controls["weight"].value = 500
    assert widget.stage.viewer.strip.lit.any()

import numpy as np
import pytest

from ecgkit import EcgkitError
from ecgkit._compat.explorers.segmentation import CutBeats, window_explorer
from ecgkit.beats import DS1, reference_beats, segment
from ecgkit.data import load_record
from ecgkit.lessons.segmentation import (
    detector_explorer,
    plot_detection,
    stress_explorer,
)
from ecgkit.lessons.segmentation.figures import ENERGY, SECONDS

pytestmark = pytest.mark.slow


def test_every_control_changes_the_detector(move_every_control):
    move_every_control(detector_explorer(), record="203", view=0, share=0.8, refractory=600)


def test_every_control_changes_the_window(move_every_control):
    move_every_control(window_explorer())


@pytest.mark.parametrize("make", [detector_explorer, window_explorer])
def test_only_training_records_can_be_tuned_on(make):
    assert make().controls["record"].options == DS1


def test_the_threshold_trades_misses_for_false_peaks():
    explorer = detector_explorer()
    explorer.controls["share"].value = 0.01
    low, _ = explorer.result
    explorer.controls["share"].value = 0.8
    high, _ = explorer.result
    assert len(high.missed) > len(low.missed)
    assert len(high.false) < len(low.false)
    into_view = high.missed / high.record.fs - high.start_of("missed")
    assert ((into_view >= 0) & (into_view < SECONDS)).sum() > 1


def test_a_record_without_abnormal_beats_can_be_cut():
    explorer = window_explorer()
    explorer.controls["record"].value = "122"
    assert explorer.error is None
    assert list(explorer.result.neighbour_shares()) == ["N"]


@pytest.mark.parametrize("window", [(200, 180), (10, 250)])
def test_neighbour_shares_equal_a_count_of_the_peaks_in_each_window(window):
    record = load_record("223")
    peaks, labels = reference_beats(record)
    spikes = np.zeros(len(record.signal), dtype=bool)
    spikes[peaks] = True
    crowded = segment(spikes, peaks, window).sum(axis=1) > 1
    counted = {label: 100 * crowded[labels == label].mean() for label in "NSV"}
    assert CutBeats(record, *window).neighbour_shares() == pytest.approx(counted)


def test_an_unknown_view_lists_the_known_ones():
    with pytest.raises(EcgkitError, match="missed"):
        plot_detection(load_record("122"), "worst")


def test_the_strip_lights_each_mistake_and_shows_the_threshold_that_each_peak_met():
    explorer = detector_explorer()
    explorer.controls["share"].value = 0.8
    (detection, _), strip = explorer.result, explorer.stage.viewer.strip
    assert sorted(strip.peaks[strip.lit]) == sorted([*detection.missed, *detection.false])
    candidates = detection.candidates
    passed = detection.energy[candidates.samples] > strip.behind[ENERGY][candidates.samples]
    np.testing.assert_array_equal(passed, candidates.accepted)


def test_every_control_changes_the_stress_test(move_every_control):
    move_every_control(stress_explorer())

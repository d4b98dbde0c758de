import numpy as np
import pytest

from ecgkit.beats import load_beats, remove_baseline
from ecgkit.data import load_record
from ecgkit.lessons.normalization import cleaning_explorer, plot_steps
from ecgkit.lessons.normalization.widgets import clean_strip

pytestmark = pytest.mark.slow


def test_every_control_changes_the_picture(move_every_control):
    explorer = cleaning_explorer()
    move_every_control(explorer)
    np.testing.assert_allclose(np.ptp(explorer.result.beats, axis=1), 1, rtol=1e-5)


def test_the_strips_beats_are_those_of_the_whole_record():
    strip = clean_strip(load_record(119), 60, medians=True, band=(), wavelet=0, scaling="zscore")
    beats = load_beats(119, filter="baseline", scaling="zscore")
    beats = beats[(beats.samples >= 60 * 360) & (beats.samples < 70 * 360)]
    np.testing.assert_array_equal(strip.labels, beats.labels)
    np.testing.assert_allclose(strip.beats, beats.x, atol=1e-5)


def test_each_step_is_drawn_over_the_raw_signal():
    record = load_record(119)
    level = remove_baseline(record.signal, record.fs)
    [ax] = plot_steps(record.signal, {"level": level}, record.fs, start=0, seconds=1).axes
    drawn = [line.get_ydata() for line in ax.lines]
    np.testing.assert_array_equal(drawn, [record.signal[:360], level[:360]])

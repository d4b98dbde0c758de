import numpy as np
import pytest

from ecgkit import EcgkitError
from ecgkit.beats import index_beats
from ecgkit.beats.filters import Band
from ecgkit.systems import get_system


@pytest.mark.parametrize(("low", "high"), [(5, 180), (0, 20), (5, 20)])
def test_a_band_passes_half_the_amplitude_at_each_cut_off(low, high):
    time = np.arange(7200) / 360
    for hertz in {low, high} - {0, 180}:
        kept = Band("none", low, high)(np.sin(2 * np.pi * hertz * time), 360)
        assert np.sqrt(2) * kept[1800:-1800].std() == pytest.approx(0.5, abs=0.01)


def test_crossed_cut_offs_are_refused():
    with pytest.raises(EcgkitError, match="low cut-off below"):
        get_system("linear", low_hz=10, high_hz=5).cut(index_beats("119")[:3])


def test_a_misplaced_peak_shifts_the_window_by_at_most_its_error():
    beats = index_beats("119")[10:210]
    wide = get_system("linear", before_ms=300, after_ms=300).cut(beats).x
    moved = get_system("linear", before_ms=200, after_ms=200, peak_error_ms=50).cut(beats).x
    windows = np.lib.stride_tricks.sliding_window_view(wide, moved.shape[1], axis=1)
    is_equal = (windows == moved[:, None]).all(axis=2)
    assert is_equal.any(axis=1).all()
    assert 15 <= np.abs(is_equal.argmax(axis=1) - 36).max() <= 18  # 50 ms are 18 samples.

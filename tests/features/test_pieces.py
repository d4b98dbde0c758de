import numpy as np
import pytest

from ecgkit.beats import index_beats
from ecgkit.beats.passages import WAVE_TIME, Passage
from ecgkit.beats.retiming import retime_leads, waves_at, with_exercise
from ecgkit.features.pieces import PIECE_BEATS, SHARES, draw_pieces
from ecgkit.systems import get_system

BEAT = np.exp(-0.5 * (WAVE_TIME / 0.015) ** 2)
STEADY = Passage(np.tile(BEAT, (256, 1)).astype("float32"), np.full(256, 0.8))


def test_waves_at_other_times_are_numpys_interpolation():
    waves, times = (
        np.random.default_rng(0).normal(size=(3, 100)),
        np.outer([0.7, 1, 1.6], WAVE_TIME),
    )
    expected = [np.interp(at, WAVE_TIME, wave) for at, wave in zip(times, waves, strict=True)]
    np.testing.assert_allclose(waves_at(waves, times), expected, atol=1e-4)
    np.testing.assert_allclose(waves_at(waves, times[2])[2], expected[2], atol=1e-4)


@pytest.mark.parametrize("seed", range(20))
def test_exercise_changes_the_rate_much_but_never_abruptly(seed):
    first, second = with_exercise([STEADY, STEADY], np.random.default_rng(seed))
    np.testing.assert_array_equal(first.rr, second.rr)
    assert np.abs(np.diff(np.log(first.rr))).max() < 0.1 < np.ptp(np.log(first.rr))


def test_made_up_fibrillation_is_labelled_as_that_and_holds_no_s_beat():
    for seed in range(20):
        made = retime_leads([STEADY], np.full(256, "N"), np.random.default_rng(seed), seed < 3)
        assert set(made.labels[made.fibrillating != 0]) <= {"N"}
        assert seed >= 3 or made.fibrillating.all()


def test_a_piece_asks_nothing_of_a_beat_whose_label_was_not_given():
    beats = index_beats("209")
    examples = get_system("unseen-patients").examples(beats[beats.labels == "N"])
    shares = SHARES | {"retimed": 0, "fibrillating": 0, "short": 0.5}
    x, present, classes, rhythm = draw_pieces(examples, shares, np.random.default_rng(0), 21)
    assert x.shape[:2] == (21, PIECE_BEATS)
    assert np.isfinite(x).all()
    assert set(classes[present == 1]) == {-1, 0}
    assert set(classes[present == 0]) == {-1}
    assert np.isnan(rhythm[classes == -1]).all()

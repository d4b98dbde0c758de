import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ecgkit import EcgkitError
from ecgkit.beats import load_beats, rr_intervals, segment


@pytest.mark.parametrize(("name", "length"), [("siouda", 280), ("nurmaini", 252), ("altan", 501)])
def test_each_window_has_its_papers_length(name, length):
    assert segment(np.zeros(1000), [500], name).shape == (1, length)


@pytest.mark.parametrize(("name", "column"), [("nurmaini", 0.25 * 360), ("altan", 250)])
def test_the_peak_is_where_the_paper_puts_it(name, column):
    assert segment(np.arange(1000) == 500, [500], name).argmax() == column


@given(st.lists(st.integers(0, 49), max_size=8), st.integers(0, 70), st.integers(1, 70))
def test_a_row_is_the_signal_around_its_peak_with_the_edges_repeated(peaks, before, after):
    signal = np.random.default_rng(0).normal(size=50)
    rows = segment(signal, peaks, (before, after))
    assert rows.shape == (len(peaks), before + after)
    for row, peak in zip(rows, peaks, strict=True):
        assert list(row) == [signal[min(max(n, 0), 49)] for n in range(peak - before, peak + after)]


def test_changing_a_row_changes_neither_the_signal_nor_a_neighbour():
    signal = np.ones(20)
    rows = segment(signal, [9, 10], (5, 5))
    rows[0] = 0
    assert (signal.sum(), rows[1].sum()) == (20, 10)


@pytest.mark.parametrize("window", ["wide", (-1, 5), (5, 0), (25.0, 45.0), (1, 2, 3), 280])
def test_a_bad_window_is_refused(window):
    with pytest.raises(EcgkitError, match="window"):
        segment(np.zeros(100), [50], window)


@pytest.mark.parametrize(("shape", "peak"), [(100, -1), (100, 100), (0, 0), ((100, 2), 50)])
def test_a_peak_outside_one_lead_is_refused(shape, peak):
    with pytest.raises(EcgkitError, match="outside"):
        segment(np.zeros(shape), [peak])


def test_intervals_around_an_early_beat():
    before, after, _, overall = rr_intervals(np.array([0, 100, 160, 300]), 100).T
    assert before == pytest.approx([1, 1, 0.6, 1.4])
    assert after == pytest.approx([1, 0.6, 1.4, 1.4])
    assert overall == pytest.approx([1] * 4)


@given(st.lists(st.integers(72, 900), min_size=13, max_size=40), st.integers(0, 10**6))
def test_the_local_mean_spans_eleven_intervals_wherever_the_record_starts(gaps, start):
    rr = rr_intervals(start + np.cumsum([0, *gaps]), 360)
    assert rr[6:-5, 2] == pytest.approx(np.convolve(gaps, np.ones(11), "valid") / 11 / 360)


@pytest.mark.parametrize("peaks", [[], [7]])
def test_intervals_are_undefined_without_two_beats(peaks):
    rr = rr_intervals(np.array(peaks), 360)
    assert rr.shape == (len(peaks), 4)
    assert np.isnan(rr).all()


@pytest.mark.parametrize("window", ["siouda", "altan", (0.25, 0.5)])
def test_a_window_means_the_same_time_in_every_database(window):
    slow, fast = load_beats("800", database="svdb", window=window), load_beats("100", window=window)
    assert (slow.fs, fast.fs) == (128, 360)
    assert np.allclose(slow.time[[0, -1]], fast.time[[0, -1]], atol=1.5 / 128)


def test_whole_numbers_still_count_the_signals_own_samples():
    assert load_beats("800", database="svdb", window=(36, 64)).x.shape[1] == 100
    assert segment(np.zeros(999), np.array([500]), "qrs", fs=1000).shape == (1, 83 + 117)
    with pytest.raises(EcgkitError, match="in seconds"):
        segment(np.zeros(999), np.array([500]), (100.0, 180.0))

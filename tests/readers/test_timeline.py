import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from ecgkit import EcgkitError
from ecgkit.readers import RateNeeded

ROWS = np.arange(6000)


def table(stamps, rows=ROWS, head="time;ecg"):
    """Each value is its row's true number, so that a misplaced sample shows."""
    return [head, *(f"{stamp};{row}" for stamp, row in zip(stamps, rows, strict=True))]


def dates(start, form, cut=None):
    times = pd.Timestamp(start) + pd.to_timedelta(ROWS[:1500] * 4, "ms")
    return [text[:cut] for text in times.strftime(form)]


@pytest.mark.parametrize("fs", [128, 130, 360, 500, 700, 2000])
@pytest.mark.parametrize(("scale", "origin"), [(1, 0), (1e3, 1.7e9), (1e9, 1.7e9)])
def test_stamps_rounded_to_milliseconds(read, fs, scale, origin):
    found = read(table((origin + np.round(ROWS / fs, 3)) * scale))
    assert found.fs == pytest.approx(fs, rel=3e-4)
    assert_allclose(found.signal, ROWS)


@pytest.mark.parametrize(
    ("start", "form", "cut"),
    [
        ("2024-01-31 23:59:58", "%Y-%m-%dT%H:%M:%S.%fZ", None),
        ("2024-01-31 23:59:58", "%d.%m.%Y %H:%M:%S,%f", -3),
        ("2024-01-31 23:59:58", "[%H:%M:%S.%f %d/%m/%Y]", None),
        ("2024-01-31 11:59:58", "%m/%d/%Y %I:%M:%S.%f %p", None),
        ("2024-01-31 10:59:58", "%M:%S.%f", -3),
        ("2024-01-31 10:00:00.6", "%H:%M:%S", None),
    ],
)
def test_clock_times(read, start, form, cut):
    found = read(table(dates(start, form, cut), ROWS[:1500]))
    assert found.fs == 250
    assert_allclose(found.signal, ROWS[:1500])


@pytest.mark.parametrize(("day", "delimiter"), [("%F", " "), ("%d %b %Y", ","), ("%d %b %Y", "\t")])
def test_a_space_in_a_date_does_not_split_it(read, day, delimiter):
    rows = table(dates("2024-01-31", f"{day} %H:%M:%S.%f"), ROWS[:1500])
    assert read([row.replace(";", delimiter) for row in rows]).fs == 250


@pytest.mark.parametrize("head", ["time;ecg", "sample;ecg"])
def test_absent_rows_become_a_gap(read, head):
    kept = np.delete(ROWS, [7, *range(1000, 1900)])
    found = read(table(kept / 250 if "time" in head else kept, kept, head), fs=250)
    assert_allclose(found.signal, np.where(np.isin(ROWS, kept), ROWS, np.nan))
    assert not found.warnings


@pytest.mark.parametrize("spread", [0, 1e-5, None])
def test_packets_that_share_a_stamp_with_one_lost(read, spread):
    kept = ROWS[ROWS // 73 != 30]
    stamps = kept // 73 * 73 / 130 + kept % 73 * (spread or 0)
    if spread is None:
        stamps = np.where(kept % 73, "", stamps)
    found = read(table(stamps, kept))
    assert found.fs == 130
    assert_allclose(found.signal, np.where(np.isin(ROWS, kept), ROWS, np.nan))


@pytest.mark.parametrize("jitter", [0.1, 0.4, 1.5])
def test_jitter_is_neither_a_gap_nor_a_change_of_rate(read, jitter):
    found = read(table((ROWS + np.random.default_rng(0).uniform(-jitter, jitter, 6000)) / 250))
    assert found.fs == pytest.approx(250, rel=1e-3)
    assert_allclose(found.signal, ROWS)


def test_a_change_of_rate_is_resampled_and_reported(read):
    times = np.r_[np.arange(0, 10, 0.004), np.arange(10, 20, 0.002)]
    found = read(table(times, times))
    assert_allclose(found.signal, np.arange(len(found.signal)) / found.fs, atol=0.06)
    assert "resampled" in found.warnings[0]


def test_half_a_last_line_is_no_step_back_in_time(read):
    assert_allclose(read([*table(ROWS / 250), "2"]).signal, ROWS)


def test_newest_first(read):
    found = read(table(ROWS[::-1] / 250, ROWS[::-1]))
    assert_allclose(found.signal, ROWS)
    assert "bottom up" in found.warnings[0]


def test_time_that_starts_again_needs_the_rate(read):
    rows = table(ROWS % 4000 / 250)
    with pytest.raises(RateNeeded, match="backwards at row 4,001"):
        read(rows)
    assert "read in order" in read(rows, fs=250).warnings[0]


def test_a_gap_past_the_limit_is_refused_before_it_is_filled(read):
    with pytest.raises(EcgkitError, match="48 hours"):
        read(table(ROWS / 250 + (ROWS > 3000) * 1e9))

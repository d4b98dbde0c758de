import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from wfdb.processing import compare_annotations

from ecgkit import EcgkitError
from ecgkit.beats import detect_peaks, match_peaks, reference_beats
from ecgkit.beats.pan_tompkins import qrs_energy, threshold_peaks
from ecgkit.data import load_record

FS = 360
REACH = 54  # 150 ms
sorted_peaks = st.sets(st.integers(0, 1500), max_size=25).map(lambda s: np.array(sorted(s), int))


def plain_detector(signal, fs):
    return threshold_peaks(qrs_energy(signal, fs), fs).peaks


def assert_agrees_with_wfdb(reference, detected):
    ours = match_peaks(reference, detected, FS)
    theirs = compare_annotations(reference, detected, REACH + 1)  # Its limit is exclusive.
    assert ours.reference.tolist() == theirs.matched_ref_inds.tolist()
    assert ours.detected.tolist() == theirs.matched_test_inds.tolist()
    assert (len(ours.missed), len(ours.false)) == (theirs.fn, theirs.fp)
    return ours


@pytest.mark.parametrize("seed", range(10))
def test_matching_agrees_with_wfdb_on_jittered_dropped_and_extra_peaks(seed):
    rng = np.random.default_rng(seed)
    reference = np.cumsum(rng.integers(150, 400, 200))
    kept = (reference + rng.integers(-70, 71, 200))[rng.random(200) > 0.1]
    match = assert_agrees_with_wfdb(reference, np.union1d(kept, rng.integers(0, kept[-1], 20)))
    assert min(len(match.missed), len(match.false)) > 0


@pytest.mark.parametrize("name", ["108", "203", "207"])
def test_matching_agrees_with_wfdb_on_hard_records(name):
    record = load_record(name)
    assert_agrees_with_wfdb(reference_beats(record)[0], detect_peaks(record.signal, record.fs))


@pytest.mark.parametrize(("fs", "reach"), [(360, 54), (128, 19), (1000, 150)])
@pytest.mark.parametrize("side", [-1, 1])
def test_the_limit_is_150_ms_at_any_rate(fs, reach, side):
    assert len(match_peaks([500], [500 + side * reach], fs).missed) == 0
    assert len(match_peaks([500], [500 + side * (reach + 1)], fs).missed) == 1


def test_the_closer_of_two_detections_is_paired():
    match = match_peaks([100], [60, 110], FS)
    assert (match.detected.tolist(), match.false.tolist()) == ([1], [0])


@given(sorted_peaks, sorted_peaks)
def test_each_peak_is_used_once_and_no_pair_is_left_over(reference, detected):
    match = match_peaks(reference, detected, FS)
    assert sorted([*match.reference, *match.missed]) == list(range(len(reference)))
    assert sorted([*match.detected, *match.false]) == list(range(len(detected)))
    assert (abs(reference[match.reference] - detected[match.detected]) <= REACH).all()
    assert (abs(reference[match.missed, None] - detected[match.false]) > REACH).all()


@pytest.mark.parametrize("detector", [detect_peaks, plain_detector])
@pytest.mark.parametrize("fs", [128, 360, 1000])
@pytest.mark.parametrize("gain", [1, -1, 1000])
def test_spikes_are_found_among_drift_and_t_waves(detector, fs, gain):
    rng = np.random.default_rng(0)
    beats = np.cumsum(rng.uniform(0.6, 1.0, 25))
    time = np.arange(0, beats[-1] + 0.6, 1 / fs)
    lag = time[:, None] - beats
    waves = np.exp(-((lag / 0.015) ** 2)) + 0.4 * np.exp(-(((lag - 0.28) / 0.07) ** 2))
    signal = waves.sum(axis=1) + np.sin(time) + rng.normal(0, 0.01, len(time))
    assert detector(gain * signal, fs) / fs == pytest.approx(beats, abs=0.05)


def test_the_energy_of_a_sine_in_the_band_is_its_mean_squared_slope():
    hertz = 10
    energy = qrs_energy(np.sin(2 * np.pi * hertz * np.arange(10 * FS) / FS), FS)
    assert energy[2 * FS : -2 * FS] == pytest.approx((2 * np.pi * hertz) ** 2 / 2, rel=0.02)


def test_the_threshold_follows_the_two_running_levels():
    energy = np.zeros(500)
    energy[[50, 250, 350, 450]] = 200, 9, 120, 60
    humps = threshold_peaks(energy, fs=100)
    beat, noise = np.array([200, 200, 200, 190]), np.array([1, 1, 2, 2])
    assert humps.thresholds == pytest.approx(0.75 * noise + 0.25 * beat)
    assert humps.peaks.tolist() == [50, 350, 450]


@pytest.mark.parametrize(
    ("signal", "fs", "cause"),
    [
        (np.zeros(3600), FS, "flat"),
        (np.array([]), FS, "short"),
        (np.sin(np.arange(300)), FS, "short"),
        (np.r_[np.sin(np.arange(3600)), np.nan], FS, "gaps"),
        (np.ones((3600, 2)), FS, "one lead"),
        (np.sin(np.arange(3600)), 50, "too slow"),
    ],
)
def test_a_signal_that_cannot_be_searched_says_why(signal, fs, cause):
    with pytest.raises(EcgkitError, match=cause):
        detect_peaks(signal, fs)

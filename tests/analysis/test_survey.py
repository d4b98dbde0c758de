"""The detector, the bad stretches and the passages, on a signal whose beats are known exactly."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ecgkit import EcgkitError, classify
from ecgkit.analysis import quality
from ecgkit.analysis.survey import survey
from ecgkit.beats.detector import evidence
from ecgkit.beats.passages import cut_passage, passage_spans
from ecgkit.beats.retiming import retime

pytestmark = pytest.mark.slow

TIMES = np.cumsum(np.resize([0.8, 0.8, 0.8, 0.55, 1.05], 74))
WAVES = [(-0.17, 0.025, 0.12), (0, 0.012, 1), (0.03, 0.012, -0.25), (0.25, 0.05, 0.3)]


def ecg(fs=250, times=TIMES):
    time = np.arange(int(60 * fs)) / fs
    since = time[:, None] - times
    beats = sum(h * np.exp(-0.5 * ((since - at) / w) ** 2).sum(axis=1) for at, w, h in WAVES)
    return beats + 0.2 * np.sin(time) - 1


@settings(max_examples=12)
@given(st.floats(100, 2000), st.sampled_from([1e-3, -1, 4096]))
def test_rate_gain_and_polarity_change_nothing(fs, gain):
    found = survey(gain * ecg(fs), fs)
    np.testing.assert_allclose(found.peaks / fs, TIMES, atol=0.012)
    assert found.stretches == []
    assert found.warnings() == []
    [passage], [expected] = (next(one.passages_by_lead()) for one in (found, survey(ecg(), 250)))
    np.testing.assert_allclose(passage.waves, expected.waves, atol=0.04)
    np.testing.assert_allclose(passage.rr[1:], np.diff(TIMES), atol=0.004)


def test_where_a_beat_is_marked_hardly_matters():
    marks = (TIMES * 250).astype(int)
    shaken = marks + np.random.default_rng(0).integers(-10, 11, len(marks))
    np.testing.assert_allclose(
        cut_passage(ecg(), 250, shaken).waves, cut_passage(ecg(), 250, marks).waves, atol=0.02
    )


def test_blocks_leave_no_seams(monkeypatch):
    signal = ecg()
    signal[3000:4000] = 0.5
    whole = survey(signal, 250)
    monkeypatch.setattr(evidence, "BLOCK_SECONDS", 4)  # A beat lies right on each seam.
    monkeypatch.setattr(quality, "SAMPLES_AT_ONCE", 50)
    pieces = survey(signal, 250)
    np.testing.assert_array_equal(pieces.peaks, whole.peaks)
    assert pieces.stretches == whole.stretches


@pytest.mark.parametrize("seconds", [1, 20])
@pytest.mark.parametrize(("value", "kind"), [(np.nan, "missing"), (-0.5, "flat"), (9, "clipped")])
def test_a_dead_stretch_keeps_its_place_and_gets_no_beats(value, kind, seconds):
    signal, stop = ecg(), 20.25 + seconds
    signal[int(20.25 * 250) : int(stop * 250)] = value
    found = survey(signal, 250)
    assert found.stretches == [(kind, int(20.25 * 250), int(stop * 250))]
    expected = TIMES[(TIMES < 20.25) | (stop < TIMES)]
    np.testing.assert_allclose(found.peaks / 250, expected, atol=0.012)
    assert next(found.passages_by_lead())[0].rr.max() < 1.1


def test_a_pause_gets_no_beats():
    times = TIMES[(TIMES < 20) | (TIMES > 35)]
    signal = ecg(times=times) + np.random.default_rng(0).normal(0, 0.01, 15000)
    np.testing.assert_allclose(survey(signal, 250).peaks / 250, times, atol=0.012)


def test_noise_and_clipped_peaks_are_flagged():
    signal = ecg()
    signal[5000:8000] += np.random.default_rng(0).normal(0, 1.5, 3000)
    flagged = survey(signal, 250).stretches
    assert {one.kind for one in flagged} <= {"noisy", "no ECG"}
    assert 4500 < flagged[0].start < flagged[-1].stop < 8500
    assert sum(one.stop - one.start for one in flagged) > 2000
    assert "clipped" in survey(np.minimum(ecg(), -0.4), 250).warnings()[0]


def test_a_wrong_rate_is_suspected():
    assert "hardly possible" in str(classify(ecg(500), fs=160))


@pytest.mark.parametrize(
    ("signal", "fs", "message"),
    [
        (np.ones(5000), 250, "flat line"),
        (np.full(5000, np.nan), 250, "flat line or missing"),
        (ecg()[:400], 250, "under two seconds"),
        (np.random.default_rng(0).normal(size=9000), 250, "No heartbeats"),
        (np.sin(np.arange(9000) / 30), 250, "No heartbeats"),
        (ecg(), 5, "cannot be an ECG"),
    ],
)
def test_what_is_no_ecg_is_refused(signal, fs, message):
    with pytest.raises(EcgkitError, match=message):
        survey(signal, fs)


@given(st.integers(1, 10_000))
def test_spans_cover_every_beat_once(count):
    spans = list(passage_spans(count))
    assert np.concatenate([np.arange(count)[span] for span in spans]).tolist() == [*range(count)]
    assert all(min(count, 400) <= span.stop - span.start <= 800 for span in spans)


def test_retiming_makes_s_beats_early_and_leaves_the_qrs_alone():
    passage = cut_passage(ecg(), 250, (TIMES * 250).astype(int))
    waves = passage.waves.copy()
    made = [retime(passage, np.full(74, "N"), np.random.default_rng(seed)) for seed in range(60)]
    mixed = [(new, labels) for new, labels in made if set(labels) == {"N", "S"}]
    ratios = [np.median(new.rr[y == "S"]) / np.median(new.rr[y == "N"]) for new, y in mixed]
    assert len(mixed) > 20
    assert np.median(ratios) < 0.85
    assert all(np.array_equal(new.waves[:, 42:], waves[:, 42:]) for new, _ in made)
    np.testing.assert_array_equal(passage.waves, waves)

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import resample_poly, sawtooth, square

from ecgkit import EcgkitError
from ecgkit.beats import detect_peaks, find_beats, match_peaks, reference_beats
from ecgkit.beats.detector import evidence, network, on_tips, stored
from ecgkit.data import load_record
from ecgkit.training.detectors.scoring import noise_cases, per_thousand, tally

pytestmark = pytest.mark.real_data


def minute_of(name, lead=None):
    """These records are not among those that the detector learned from."""
    record = load_record(name, lead=lead)
    peaks, labels = reference_beats(record)
    return record.signal[:21600].copy(), peaks[peaks < 21600], labels[peaks < 21600]


def errors(true, found, fs=360):
    match = match_peaks(true, found, fs)
    return len(match.missed) + len(match.false)


def bumps(peaks, after, width):
    return np.exp(-0.5 * (((np.arange(21600)[:, None] - peaks) / 360 - after) / width) ** 2).sum(1)


@settings(max_examples=15, deadline=None)
@given(st.integers(100, 4000), st.sampled_from([1e-6, -1, 4096]), st.floats(5, 20))
def test_any_rate_gain_polarity_and_length(fs, gain, seconds):
    signal, peaks, _ = minute_of("118")
    signal, peaks = signal[: int(360 * seconds)], peaks[peaks < 360 * seconds - 30]
    found = find_beats(gain * resample_poly(signal, fs, 360, padtype="line"), fs) / fs
    assert errors(peaks / 360, found[found < seconds - 0.15], 1) <= 1


@pytest.mark.parametrize("name", ["118", "119"])
@pytest.mark.parametrize("kind", ["tall T", "tall V", "small", "gain drop", "fast"])
def test_hard_signals(name, kind):
    signal, peaks, labels = minute_of(name)
    signal, fs = signal - np.median(signal), 600 if kind == "fast" else 360
    if kind == "tall T":
        signal += 2.5 * bumps(peaks, 0.3, 0.05)
    if kind == "tall V":
        signal *= 1 + 2 * bumps(peaks[(labels == "V") | (np.arange(len(peaks)) == 9)], 0.1, 0.15)
    if kind == "small":
        signal = signal / 10 + np.random.default_rng(0).normal(0, 0.015, len(signal))
    if kind == "gain drop":
        signal[7200:14400] /= 10
    assert errors(peaks, find_beats(signal, fs), fs) <= 1


@pytest.mark.parametrize("after", [0.15, 0.25, 0.35])
def test_a_start_inside_a_t_wave(after):
    signal, peaks, labels = minute_of("119")
    for start in peaks[labels == "V"][:5] + round(360 * after):
        true = peaks[(peaks > start) & (peaks < start + 2900)] - start
        found = find_beats(signal[start : start + 3000], 360)
        assert errors(true, found[found < 2900]) == 0


@pytest.mark.parametrize("hertz", [0.5, 1, 2, 5, 50])
@pytest.mark.parametrize("wave", [np.sin, square, lambda angle: sawtooth(angle, 0.5)])
def test_a_test_wave_has_no_beats(wave, hertz):
    assert len(find_beats(wave(2 * np.pi * hertz * np.arange(7500) / 250), 250)) == 0


def test_one_wild_sample_costs_only_the_beats_beside_it():
    signal, peaks, _ = minute_of("118")
    signal[3700] = 1e9
    assert errors(peaks[peaks < 7200], find_beats(signal[:7200], 360)) <= 3


def test_noise_and_a_flat_line_have_no_beats():
    white_noise = np.random.default_rng(0).normal(size=30_000)
    for signal in (white_noise, white_noise.cumsum(), np.zeros(2000), np.round(white_noise / 5)):
        assert len(find_beats(signal, 250)) == 0


@pytest.mark.parametrize("fs", [128, 257.3, 360])
def test_a_beat_at_a_blocks_edge_is_found_once(monkeypatch, fs):
    signal = minute_of("119")[0]
    whole = find_beats(signal, fs)
    monkeypatch.setattr(evidence, "BLOCK_SECONDS", 0.5)
    np.testing.assert_allclose(find_beats(signal, fs), whole, atol=1)


def test_a_second_lead_fills_in_and_a_useless_one_does_no_harm():
    (first, peaks, _), second = minute_of("118"), minute_of("118", "V1")[0]
    noise = np.random.default_rng(0).normal(size=len(first))
    assert errors(peaks, find_beats(np.c_[first, noise, 0 * noise], 360)) == 0
    first[7200:10800] = -1 + 0.01 * noise[:3600]
    assert errors(peaks, find_beats(first, 360)) > 9
    assert errors(peaks, find_beats(np.c_[first, second], 360)) <= 1


def test_it_makes_far_fewer_errors_than_pan_tompkins_in_noise():
    ours, theirs = (
        per_thousand(tally(find, noise_cases(6))) for find in (find_beats, detect_peaks)
    )
    assert ours < theirs / 2


@pytest.mark.parametrize(
    ("signal", "message"),
    [(np.full(999, np.nan), "gaps"), (np.zeros(9), "a second"), (np.zeros((2, 999)), "a column")],
)
def test_mistakes_are_named(signal, message):
    with pytest.raises(EcgkitError, match=message):
        find_beats(signal, 360)


def test_the_network_is_what_keras_would_compute():
    import keras

    weights, x = stored.shipped_detector(), np.random.default_rng(0).normal(size=(2, 800))

    def layer(name, h, dilation=1):
        taps, inputs, outputs = network.SHAPES[name]
        kernel = weights[name][:-1].reshape(taps, inputs, outputs)
        return keras.ops.conv(h, kernel, padding="same", dilation_rate=dilation) + weights[name][-1]

    relu = keras.ops.relu
    fine = layer("first", x.reshape(2, 400, 2).astype(np.float32))
    fine += layer("fine in", relu(fine))
    middle = layer("to middle", relu(fine).reshape(2, 200, 32))
    middle += layer("middle in", relu(middle))
    coarse = layer("to coarse", relu(middle).reshape(2, 100, 64))
    for place, dilation in enumerate(network.DILATIONS):
        coarse += layer(f"coarse {place}", relu(coarse), dilation)
    middle += layer("from coarse", relu(coarse)).reshape(2, 200, 32)
    middle += layer("middle out", relu(middle))
    fine += layer("from middle", relu(middle)).reshape(2, 400, 16)
    fine += layer("fine out", relu(fine))
    np.testing.assert_allclose(network.log_odds(weights, x), layer("last", relu(fine)), atol=2e-3)


def test_a_saved_detector_loads_and_a_newer_or_damaged_one_is_refused(tmp_path):
    weights, path = stored.shipped_detector(), tmp_path / "detector.npz"
    stored.save_detector(weights, path)
    np.testing.assert_equal(stored.load_detector(path), weights)
    path.write_bytes(path.read_bytes()[:9999])
    with pytest.raises(EcgkitError, match="damaged"):
        stored.load_detector(path)
    np.savez(path, header=np.array(json.dumps({"format": 2})))
    with pytest.raises(EcgkitError, match="newer"):
        stored.load_detector(path)


def test_the_mark_keeps_to_r_or_to_s_when_they_are_about_equally_large():
    rng, time = np.random.default_rng(0), np.arange(-180, 180) / 360
    r_wave, s_wave = (np.exp(-0.5 * ((time - at) / 0.008) ** 2) for at in (-0.02, 0.02))
    beats = [rng.uniform(0.8, 1.2) * r_wave - rng.uniform(0.8, 1.2) * s_wave for _ in range(100)]
    beats[30], beats[60] = 2 * r_wave, -2 * s_wave  # Beats of another shape get their own tip.
    tips = on_tips(np.concatenate(beats), 360, 180 + 360 * np.arange(100)) % 360 - 180
    assert (tips[30], tips[60]) == (-7, 7)
    assert set(np.delete(tips, [30, 60])) in ({-7}, {7})


@pytest.mark.real_data
@pytest.mark.parametrize("level", [0.7, 0.85, 1])
@pytest.mark.parametrize("name", ["101", "112", "205"])
def test_beats_are_found_whose_st_segment_starts_near_the_top_of_r(name, level):
    record = load_record(name)
    signal = record.signal[:21_600] - np.median(record.signal[:21_600])
    peaks = (marks := reference_beats(record)[0])[marks < 21_400]
    segment = level * np.cos(np.pi / 2 * np.linspace(0, 1, 130) ** 2) ** 2
    for peak in peaks:
        after = slice(peak, peak + len(segment))
        signal[after] = np.maximum(signal[after], signal[peak] * segment)
    match = match_peaks(peaks, find_beats(signal, 360), 360)
    assert len(match.missed) + len(match.false) <= 2

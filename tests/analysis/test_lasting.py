"""The notes on abnormal rhythms that last. None of these records is DS2's."""

import numpy as np
import pytest

from ecgkit import EcgkitError, classify, proofread
from ecgkit.analysis.lasting import WIDE_MS, fast_spans, usual_widths
from ecgkit.beats import cut_passage, draw_noise, index_beats, reference_beats
from ecgkit.beats.passages import WAVE_TIME
from ecgkit.data import load_record, record_names
from ecgkit.reproduction.judging import exercising
from ecgkit.systems import get_system
from ecgkit.views.recordings.report import report_html

real_data = pytest.mark.real_data


def cut(name, start, stop):
    return load_record(name).signal[360 * start : 360 * stop].copy()


def notes(signal, fs=360):
    return " ".join(classify(signal, fs=fs).warnings)


@pytest.mark.parametrize("ms", [80, 110, 160])
def test_the_width_of_a_raised_cosine_is_its_length(ms):
    wave = np.cos(np.pi * np.clip(1000 * WAVE_TIME / ms, -0.5, 0.5)) ** 2
    others = np.random.default_rng(0).normal(size=(6, len(wave)))
    [(first, last, width)] = usual_widths(np.vstack([[wave] * 26, others]), np.arange(32))
    assert (first, last, width) == (0, 31, pytest.approx(ms, abs=6))


def test_a_fast_stretch_has_its_own_times_and_bigeminy_is_none():
    rr = [800] * 30 + [400] * 40 + [800] * 30 + [400, 1200] * 30 + [400] * 12 + [800] * 9
    assert fast_spans(np.cumsum([0, *rr]), 1000).tolist() == [[24_000, 40_000]]


@real_data
def test_wide_beats_are_those_that_ludbs_cardiologists_measured_as_wide():
    marked, is_wide = [], []
    for name in record_names("ludb"):
        record = load_record(name, "ludb")
        peaks, (at, symbols) = reference_beats(record)[0], (record.samples, record.symbols)
        whole = np.flatnonzero(
            (symbols[:-2] == "(") & (symbols[1:-1] == "N") & (symbols[2:] == ")")
        )
        widths = usual_widths(cut_passage(record.signal, record.fs, peaks).waves, peaks)
        if len(whole) and widths:
            marked.append(1000 * np.median(at[whole + 2] - at[whole]) / record.fs)
            is_wide.append(widths[0][2] >= WIDE_MS)
    marked, is_wide = np.array(marked), np.array(is_wide)
    assert is_wide[marked < 100].mean() < 0.05
    assert is_wide[marked >= 130].mean() > 0.7


@real_data
@pytest.mark.parametrize(
    ("name", "start", "stop", "said"),
    [
        ("207", 1645, 1740, "usual beat is wide"),  # A ventricular rhythm.
        ("223", 578, 632, "usual beat is wide"),  # Ventricular tachycardia of two shapes.
        ("109", 0, 60, "usual beat is wide"),  # Left bundle branch block.
        ("209", 560, 620, "heart rate is fast"),
        ("207", 1500, 1700, "dangerous rhythm"),
    ],
)
def test_a_lasting_rhythm_is_noted(name, start, stop, said):
    assert said in notes(cut(name, start, stop))
    reading = proofread(cut(name, start, stop), fs=360)
    assert reading.warnings == reading.first.warnings


@real_data
@pytest.mark.parametrize("name", ["101", "106", "115", "119", "122"])
def test_an_ordinary_rhythm_gets_none_of_these_notes(name):
    said = notes(cut(name, 0, 600))
    assert not any(word in said for word in ("wide", "fast", "flutter", "human"))


@real_data
def test_refused_flutter_is_named_and_refused_noise_is_not():
    with pytest.raises(EcgkitError, match="dangerous rhythm"):
        classify(cut("207", 1541, 1638), fs=360)
    with pytest.raises(EcgkitError, match="nothing in the signal looks like an ECG"):
        classify(draw_noise("ma", 1, 21600)[0], fs=360)


@real_data
def test_a_mouses_rate_is_no_pacemaker():
    result = classify(cut("101", 0, 120), fs=7 * 360)
    assert "made for humans" in str(result)
    assert "pacemaker" not in str(result)
    assert "Q" not in set(result.beats["label"])


def test_the_output_and_the_report_say_what_n_means():
    result = classify(cut("101", 0, 20), fs=360)
    assert "usual beat" in str(result)
    assert "usual beat" in report_html(result)


@real_data
@pytest.mark.parametrize("keeps_qrs", [False, True])
@pytest.mark.parametrize("name", ["101", "115", "122"])
def test_exercise_is_no_arrhythmia(name, keeps_qrs):
    record = load_record(name)
    signal, _ = exercising(record.signal, 360, reference_beats(record)[0][5:465], keeps_qrs)
    result = classify(signal, fs=360)
    assert (result.beats["label"] == "N").mean() > 0.98
    assert "fibrillation" not in str(result)


def test_what_n_means_is_not_claimed_for_a_users_own_system():
    system = get_system("rf-fusion", per_class=50, trees=5).fit(index_beats("119"))
    signal = cut("119", 0, 30)
    assert "usual beat" in str(classify(signal, fs=360))
    own = classify(signal, fs=360, model=system)
    assert "usual beat" not in str(own) + report_html(own)

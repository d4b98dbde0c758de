import io
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import wfdb
from scipy.signal import resample_poly

import ecgkit
from ecgkit.beats import match_peaks, reference_beats
from ecgkit.cli import main
from ecgkit.data import load_record

SAMPLES = 120 * 360


@pytest.fixture(scope="module")
def known():
    record = load_record("119")
    peaks, labels = reference_beats(record)
    return record.signal[:SAMPLES], peaks[peaks < SAMPLES], labels[peaks < SAMPLES]


@pytest.fixture
def header(known, tmp_path):
    wfdb.wrsamp("mine", 360, ["mV"], ["MLII"], known[0][:, None], fmt=["16"], write_dir=tmp_path)
    return tmp_path / "mine.hea"


@pytest.mark.parametrize(
    ("fs", "gain", "seconds"), [(100, -1, 120), (360, 1, 30), (2000, 1e3, 120)]
)
def test_beats_are_found_and_labelled(known, fs, gain, seconds):
    signal, peaks, labels = known
    resampled = gain * resample_poly(signal[: seconds * 360], fs, 360, padtype="line")
    beats = ecgkit.classify(resampled, fs=fs).beats
    match = match_peaks(peaks[peaks < seconds * 360] / 360, beats["time_s"].to_numpy(), 1)
    assert len(match.missed) + len(match.false) <= 1
    assert np.mean(beats["label"].to_numpy()[match.detected] == labels[match.reference]) > 0.95
    np.testing.assert_allclose(beats["sample"], beats["time_s"] * fs)


def test_given_peaks_each_get_a_row_and_their_labels_are_not_read(known, header, capsys):
    peaks, written = np.r_[0, known[1], SAMPLES - 1], []
    for symbol in "NV":
        wfdb.wrann("mine", "atr", peaks, [symbol] * len(peaks), write_dir=str(header.parent))
        assert main(["classify", str(header), "--peaks", "atr"]) == 0
        written.append(capsys.readouterr().out)
    table = pd.read_csv(io.StringIO(written[0]))
    assert written[0] == written[1]
    assert list(table) == ["sample", "time_s", "label", "p_N", "p_S", "p_V", "p_F", "p_Q"]
    assert table["sample"].tolist() == peaks.tolist()
    np.testing.assert_allclose(table.filter(like="p_").sum(axis=1), 1, atol=1e-3)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_a_few_beats_give_a_result_and_a_warning(known, count):
    result = ecgkit.classify(known[0], fs=360, peaks=known[1][:count])
    assert len(result.beats) == count
    assert "unreliable" in result.warnings[-1]


@pytest.mark.parametrize(("fs", "warned"), [(100, True), (800, False), (1800, True)])
def test_a_rate_that_implies_an_impossible_heart_draws_a_warning(known, fs, warned):
    assert ("hardly possible" in str(ecgkit.classify(known[0], fs=fs))) == warned


@pytest.mark.real_data
def test_beats_too_close_to_tell_from_noise_are_not_refused():
    assert "hardly possible" in str(ecgkit.classify(load_record("209").signal[:SAMPLES], fs=1000))


def test_gaps_are_reported(known):
    signal = known[0].copy()
    signal[3600:7200] = np.nan
    result = ecgkit.classify(signal, fs=360)
    assert ["missing", 10, 20] in result.stretches.to_numpy().tolist()
    assert "10.00 to 20.00 s" in str(result)
    assert not result.beats["time_s"].between(10, 20).any()
    assert np.isnan(signal[3600:7200]).all()


@pytest.mark.parametrize("suffix", [".hea", ".dat", ".atr"])
def test_out_never_overwrites_the_input(known, header, suffix, capsys):
    wfdb.wrann("mine", "atr", known[1], ["N"] * len(known[1]), write_dir=str(header.parent))
    target = header.with_suffix(suffix)
    before = target.read_bytes()
    assert main(["classify", str(header), "--peaks", "atr", "--out", str(target)]) == 2
    assert "another file" in capsys.readouterr().err
    assert target.read_bytes() == before


def test_a_failure_leaves_the_output_whole(header):
    out = header.with_name("labels.csv")
    out.write_text("earlier")
    assert main(["classify", str(header), "--lead", "nowhere", "--out", str(out)]) == 2
    assert out.read_text() == "earlier"


def test_it_needs_neither_data_nor_keras(header, monkeypatch):
    monkeypatch.setenv("ECGKIT_DATA", str(header.parent / "nothing"))
    code = "import sys, ecgkit; ecgkit.classify(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code, header], text=True).split()
    assert not {"keras", "jax", "matplotlib"} & set(loaded)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "fs=360"),
        ({"fs": 360, "peaks": [10**7]}, "outside"),
        ({"fs": 360, "peaks": []}, "peak"),
    ],
)
def test_mistakes_are_named(known, options, message):
    with pytest.raises(ecgkit.EcgkitError, match=message):
        ecgkit.classify(known[0], **options)

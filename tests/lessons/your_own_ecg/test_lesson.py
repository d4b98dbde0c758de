import base64
import io
import re
import tempfile
from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest
import wfdb

import ecgkit
from ecgkit.analysis import beat_intervals
from ecgkit.beats.splits import DS2
from ecgkit.data import load_record
from ecgkit.lessons.your_own_ecg import (
    EXAMPLE_RECORD,
    RecordingScreen,
    plot_recording,
    plot_summary,
    view_recording,
)
from ecgkit.lessons.your_own_ecg.figures import mean_beats

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def signal():
    return load_record("119").signal[: 20 * 360]


@pytest.fixture(scope="module")
def screen():
    return RecordingScreen()


def as_text(head, *columns):
    return "\n".join(
        [head, *(",".join(map(str, row)) for row in zip(*columns, strict=True))]
    ).encode()


def upload(screen, files):
    common = {"type": "", "last_modified": datetime.now(UTC)}
    screen.upload.value = [
        {"name": name, "size": len(data), "content": memoryview(data), **common}
        for name, data in files.items()
    ]


def test_the_strip_holds_every_beat_with_its_label_and_probabilities(screen):
    assert EXAMPLE_RECORD in DS2
    screen.example.click()
    strip, beats = screen.stage.viewer.strip, screen.result.beats
    assert strip.peaks.tolist() == beats["sample"].tolist()
    assert strip.labels.tolist() == beats["label"].tolist()
    np.testing.assert_array_equal(strip.chances["V"], beats["p_V"])


def test_it_asks_for_the_rate_and_forgets_it_with_the_file(screen, signal):
    files = {"<b>.csv": as_text("Name,Muster\n<i>ecg,V1", signal, -signal)}
    upload(screen, files)
    assert "Rate box" in screen.report.value
    assert (screen.result, screen.links.value, screen.upload.value) == (None, "", ())
    screen.rate.value = "fast"
    screen.read.click()
    assert "not a number" in screen.report.value
    screen.rate.value = "360,0 Hz"
    screen.read.click()
    assert (screen.result.fs, screen.lead.options) == (360, ("<i>ecg", "V1"))
    assert "&lt;b&gt;.csv: Read &#x27;&lt;i&gt;ecg" in screen.report.value
    assert "Muster" not in screen.report.value
    screen.lead.value = "V1"
    screen.read.click()
    np.testing.assert_allclose(screen.result.signal, -signal, atol=1e-6)
    upload(screen, files)
    assert "Rate box" in screen.report.value


def test_a_header_and_its_signal_file_leave_no_copy(screen, signal, tmp_path, monkeypatch):
    wfdb.wrsamp("mine", 360, ["mV"], ["II"], signal[:, None], fmt=["16"], write_dir=tmp_path)
    header, samples = ({f"mine.{e}": (tmp_path / f"mine.{e}").read_bytes()} for e in ("hea", "dat"))
    (tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "scratch"))
    upload(screen, header)
    assert "mine.dat is missing" in screen.report.value
    upload(screen, samples)
    assert screen.result.leads == ("II",)
    assert not list((tmp_path / "scratch").iterdir())
    upload(screen, {"a.csv": b"1", "b.csv": b"2"})
    assert "one recording at a time" in screen.report.value


def test_downloads_read_back(screen, signal, tmp_path):
    (tmp_path / "my ecg.csv").write_bytes(as_text("fs: 360.25", signal))
    screen.path.value = f'"{tmp_path / "my ecg.csv"}"'
    links = re.findall(r'download="(.*?)".*?base64,(.*?)"', screen.links.value)
    files = {name: base64.b64decode(data) for name, data in links}
    (tmp_path / "my_ecg.ecgkit").write_bytes(files["my_ecg.ecgkit"])
    notes = wfdb.rdann(str(tmp_path / "my_ecg"), "ecgkit")
    table = pd.read_csv(io.BytesIO(files["my_ecg_labels.csv"]))
    assert notes.fs == 360.25
    assert (
        notes.sample.tolist() == table["sample"].tolist() == screen.result.beats["sample"].tolist()
    )
    assert notes.symbol == table["label"].tolist() == screen.result.beats["label"].tolist()


def test_only_the_example_is_marked_as_simulated(screen, signal, monkeypatch):
    monkeypatch.setenv("ECGKIT_DATA", "simulated")

    def marks():
        figures = plot_recording(screen.result), plot_summary(screen.result)
        texts = [screen.report.value, *(figure.get_supxlabel() for figure in figures)]
        return {"SIMULATED" in text for text in texts}

    screen.example.click()
    assert marks() == {True}
    upload(screen, {"example.csv": as_text("fs: 360", signal)})
    assert marks() == {False}
    assert not screen.stage.viewer.strip.simulated


def test_gaps_give_no_interval_and_no_mean_beat(signal):
    holed = signal.copy()
    holed[1500:2000] = np.nan
    result = ecgkit.classify(holed, fs=360, peaks=[10, 370, 1450, 2160, 2340])
    np.testing.assert_allclose(beat_intervals(result), [np.nan, 1, 3, np.nan, 0.5])
    result.beats["label"] = list("VNSNF")
    _, means = mean_beats(result)
    whole = [signal[peak - 90 : peak + 144] for peak in (370, 2160)]
    assert list(means) == ["N", "F"]
    np.testing.assert_allclose(means["N"], np.mean([w - np.median(w) for w in whole], 0), atol=1e-6)
    assert "missing" in [text for *_, text in view_recording(result).viewer.strip.shades]


def test_a_single_beat_can_be_drawn(signal):
    result = ecgkit.classify(signal[:800], fs=360, peaks=[5])
    for figure in (plot_recording(result), plot_summary(result)):
        assert figure._repr_png_().startswith(b"\x89PNG")


def test_annotations_are_scored_whether_they_come_along_later_or_by_path(screen, signal, tmp_path):
    wfdb.wrsamp("mine", 360, ["mV"], ["II"], signal[:, None], fmt=["16"], write_dir=tmp_path)
    peaks = ecgkit.classify(tmp_path / "mine.hea").beats["sample"].to_numpy()[::2]
    wfdb.wrann("mine", "atr", peaks, ["N"] * len(peaks), write_dir=str(tmp_path))
    files = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    upload(screen, files)
    scored = screen.scores.value
    assert re.search(rf"Against mine.atr.*any beat</th>\s*<td>{len(peaks)}<.*?100.0<", scored, re.S)
    annotations = {"mine.atr": files.pop("mine.atr")}
    upload(screen, files)
    assert screen.scores.value == ""
    upload(screen, annotations)
    assert screen.scores.value == scored
    screen.path.value = str(tmp_path / "mine")
    assert screen.scores.value == scored
    upload(screen, {"mine.atr": b"\0\0"} | files)
    assert "Not scored" in screen.scores.value
    assert screen.result is not None


def test_a_rate_is_for_the_next_file_unless_it_was_used_for_the_last(screen, signal):
    screen.example.click()
    screen.rate.value = "360"
    upload(screen, {"bare.csv": as_text("ecg", signal)})
    assert screen.result.fs == 360
    screen.rate.value = "180"
    screen.read.click()
    upload(screen, {"stated.csv": as_text("fs: 360", signal)})
    assert (screen.result.fs, screen.rate.value) == (360, "")


def test_a_typed_lead_waits_for_the_records_other_file(screen, signal, tmp_path):
    both = np.c_[signal, -signal]
    wfdb.wrsamp("r", 360, ["mV"] * 2, ["II", "V5"], both, fmt=["16"] * 2, write_dir=tmp_path)
    screen.lead.value = "V5"
    upload(screen, {"r.dat": (tmp_path / "r.dat").read_bytes()})
    assert "r.hea" in screen.report.value
    upload(screen, {"r.hea": (tmp_path / "r.hea").read_bytes()})
    assert screen.result.leads[0] == "V5"

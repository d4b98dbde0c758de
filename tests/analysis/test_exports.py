from datetime import datetime, time

import edfio
import numpy as np
import pandas as pd
import pytest
import wfdb

from ecgkit import EcgkitError, classify, proofread
from ecgkit.analysis import exports, findings
from ecgkit.analysis.exports import edf_bytes
from ecgkit.cli import main
from ecgkit.data import load_record


@pytest.fixture
def header(tmp_path):
    signal = load_record("119").signal[: 60 * 360, None].astype(float)
    signal[3600:4320] = np.nan
    wfdb.wrsamp("mine", 360, ["mV"], ["MLII"], signal, fmt=["16"], write_dir=tmp_path)
    return tmp_path / "mine.hea"


def run(header, **outputs):
    flags = [
        part for flag, name in outputs.items() for part in (f"--{flag}", header.with_name(name))
    ]
    return ["classify", str(header), *map(str, flags)]


def test_wfdb_and_edfio_read_the_labels_and_answers_back(header):
    reading = proofread(header)
    reading.answer(reading.beats["sample"][3], "F")
    reading.answer(reading.beats["sample"][9], "-")
    reading.save(header.with_name("a.json"))
    assert main(run(header, answers="a.json", out="a.csv", wfdb="mine.ours", edf="a.edf")) == 0
    table = pd.read_csv(header.with_name("a.csv"))
    assert table["label"].tolist() == reading.beats["label"].tolist()
    notes = wfdb.rdann(str(header.with_suffix("")), "ours")
    assert (notes.sample.tolist(), notes.symbol) == (
        table["sample"].tolist(),
        table["label"].tolist(),
    )
    marks = edfio.read_edf(header.with_name("a.edf")).annotations
    assert [(one.onset, one.duration, one.text) for one in marks if one.duration] == [
        (10, 2, "missing")
    ]
    beats = [one for one in marks if not one.duration]
    assert [one.text for one in beats] == notes.symbol
    np.testing.assert_allclose([one.onset for one in beats], notes.sample / 360, atol=1e-5)


@pytest.mark.parametrize("flag", ["wfdb", "edf", "out", "report"])
def test_an_annotation_file_is_replaced_only_when_asked(header, flag, capsys):
    wfdb.wrann("mine", "atr", np.array([5]), ["N"], write_dir=str(header.parent))
    before = header.with_suffix(".atr").read_bytes()
    assert main(run(header, **{flag: "mine.atr"})) == 2
    assert "--force" in capsys.readouterr().err
    assert main([*run(header, **{flag: "mine.atr"}), "--force", "--peaks", "atr"]) == 2
    assert header.with_suffix(".atr").read_bytes() == before
    assert main([*run(header, **{flag: "mine.atr"}), "--force"]) == 0
    assert header.with_suffix(".atr").read_bytes() != before


def test_python_asks_too_and_two_outputs_need_two_names(header):
    for save in (classify(header).save_wfdb, proofread(header).save_edf):
        save(path := header.with_name(save.__name__))
        with pytest.raises(EcgkitError, match="overwrite=True"):
            save(path)
        save(path, overwrite=True)
    proofread(header).save(header.with_name("answers"))
    assert main(run(header, out="answers")) == 2
    assert main(run(header, out="same", wfdb="same")) == 2


def test_runs_and_pauses_stop_at_a_gap():
    signal = load_record("119").signal[: 30 * 360].astype(float)
    signal[12 * 360 : 15 * 360] = np.nan
    times = np.array([1, 2, 2.5, 3, 3.5, 6, 7, 8, 9, 10, 11, 16, 17, 18])
    result = classify(signal, fs=360, peaks=(360 * times).astype(int))
    result.beats["label"] = list("NVVVVNSSNSSSSS")
    assert findings.runs(result).to_numpy().tolist() == [[2, "V", 4, 120], [16, "S", 3, 60]]
    assert findings.pauses(result).to_numpy().tolist() == [[3.5, 2.5]]


@pytest.mark.parametrize(
    ("name", "stem"),
    [
        ("my ecg (2).csv", "my_ecg_2_"),
        ("心電図.csv", "心電図"),
        ("Запись 1.edf", "Запись_1"),
        ("हृदय गति.csv", "हृदय_गति"),
        ("cafe\u0301.csv", "café"),
        ('../-a<b>"\u202e\udcff.csv', "a_b_"),
        ("𠀀" * 70, "𠀀" * 45),
        ("", "recording"),
    ],
)
def test_a_download_keeps_the_letters_of_any_script(name, stem):
    assert exports.plain_stem(name) == stem


@pytest.mark.parametrize(
    ("began", "header"),
    [
        (datetime(2021, 3, 4, 9, 5, 30, 250_000), b"04.03.2109.05.30"),
        (datetime(1975, 3, 4, 9, 5, 30), b"01.01.8509.05.30"),
        (time(9, 5, 30), b"01.01.8509.05.30"),
        (None, b"01.01.8500.00.00"),
    ],
)
def test_a_day_of_labels_is_in_small_data_records_and_starts_with_the_recording(began, header):
    times = np.r_[np.arange(0, 900, 0.25), 86_400]
    beats = pd.DataFrame({"time_s": times, "label": "N"})
    content = edf_bytes(beats, pd.DataFrame(columns=["kind", "start_s", "stop_s"]), began)
    assert content[168:184] == header
    assert (len(content) - 512) / int(content[236:244]) <= 61_440
    assert [mark.onset for mark in edfio.read_edf(content).annotations] == times.tolist()


def test_the_start_goes_from_the_header_to_the_export(header):
    first, rest = header.read_text().split("\n", 1)
    header.write_text(f"{first} 09:05:30 04/03/2021\n{rest}")
    proofread(header).save_edf(path := header.with_name("a.edf"))
    assert edfio.read_edf(path).startdatetime == datetime(2021, 3, 4, 9, 5, 30)

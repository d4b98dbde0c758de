"""Text that is no plain table: labelled values, samples in a cell, rows of several kinds."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from ecgkit import EcgkitError
from ecgkit.readers import RateNeeded, blocks, rows


@pytest.mark.parametrize(
    "line",
    [
        "ECG:{v}",
        ">ecg: {v}",
        "Value = {v} mV",
        "HR:62,ECG:{v}",
        "ECG:{v}\tBPM: 60",
        "millis:{t:.0f} ECG:{v}",
        ">ecg:{t}:{v}",
        "12:00:{s:06.3f} -> ECG:{v}",
    ],
)
def test_a_serial_plotter(read, ecg, line):
    lines = [line.format(v=v, t=4 * n, s=n / 250) for n, v in enumerate(ecg)]
    assert_allclose(read(["Starting...", *lines], fs=250).signal, ecg, atol=1e-6)


def test_a_plotter_with_other_lines_says_so(read, ecg):
    lines = [f"ECG:{v}" + "\nHR:62" * (n % 100 == 0) for n, v in enumerate(ecg)]
    found = read(["Sample rate: 250", *lines])
    assert_allclose(found.signal, ecg, atol=1e-6)
    assert found.fs == 250
    assert "10 line(s) of another kind" in found.warnings[0]


@pytest.mark.parametrize(
    "write",
    [
        lambda v: f'date,sampling rate,signal\n2024-01-01 12:00,250,"{v}"',
        lambda v: f'fs;ecg;note\n250;"{" ".join(map(str, v))}";rest',
        lambda v: f'fs,ecg\n250,"{";".join(map(str, v)).replace(".", ",")}"',
        lambda v: f"sample_rate\tECG\n250\t{json.dumps(v, separators=',:')}",
        lambda v: f'fs,V1,II\n250,"{[-x for x in v]}","{v}"',
        lambda v: f'fs,ecg\n250,"{np.array2string(np.array(v), threshold=9999)}"',
        lambda v: f"fs\tecg\n250\t{','.join(map(str, v))}",
        lambda v: f"name,value\nfs,250\ndata,{'|'.join(map(str, v))}",
        lambda v: 'fs,ecg\n250,"{' + ",".join(map(str, v)) + '}"',
        lambda v: f'fs,ecg\n250,"{[*map(str, v)]}"',
        lambda v: f'fs,ecg\n250,"{[*np.array(v)]}"',
        lambda v: f"fs: 250\necg: {v}",
        lambda v: json.dumps({"name": "Muster", "samplingRate": 250, "ecg": v}, indent=1),
    ],
)
def test_all_samples_in_one_cell(read, ecg, write):
    found = read(write(ecg.tolist()))
    assert_allclose(found.signal, ecg, atol=1e-6)
    assert found.fs == 250
    assert "Muster" not in found.describe()


def test_a_recording_in_each_row_is_not_joined(read, ecg):
    text = f'fs,signal\n250,"{ecg.tolist()}"\n250,"{(-ecg).tolist()}"'
    assert "only one was read" in read(text).warnings[0]
    assert_allclose(read(text, lead="2").signal, -ecg, atol=1e-6)


def two_kinds(ecg, name="ECG", other="HR", every=125):
    lines = []
    for n, value in enumerate(ecg):
        lines += [f"{n / 250},{name},{value}"] + [f"{n / 250},{other},62"] * (n % every == 0)
    return lines


@pytest.mark.parametrize(
    ("heading", "name", "other", "every"),
    [
        ("time,type,value", "ECG", "HR", 125),
        ("t,x,y", "ecg", "acc_x", 1),
        ("time,kind,value", "raw", "BPM", 250),
        ("time,channel,value", "1", "2", 1),
        ("time,unit,value", "mV", "bpm", 250),
        ("time,packet,value", "0x01", "0x02", 25),
        ("", "0", "1", 125),
    ],
)
def test_rows_of_another_kind_are_left_out(read, ecg, heading, name, other, every):
    found = read([heading, *two_kinds(ecg, name, other, every)])
    assert_allclose(found.signal, ecg, atol=1e-6)
    assert found.fs == 250
    assert "kinds of rows" in found.warnings[0]


@pytest.mark.parametrize("ecg_first", [True, False])
def test_kinds_in_long_blocks(read, ecg, ecg_first):
    ours = [f"{n / 250},ECG,{v}" for n, v in enumerate(np.tile(ecg, 12))]
    theirs = [f"{n},HR,{60 + n % 9}" for n in range(12_000)]
    found = read(["time,type,value", *(ours + theirs if ecg_first else theirs + ours)])
    assert_allclose(found.signal, np.tile(ecg, 12), atol=1e-6)


def test_leads_that_take_turns_can_be_chosen(read, ecg):
    lines = [
        f"{n / 250},{name},{sign * v}"
        for n, v in enumerate(ecg)
        for name, sign in [("V1", -1), ("II", 1)]
    ]
    assert_allclose(read(["time,lead,mV", *lines]).signal, ecg, atol=1e-6)
    assert_allclose(read(["time,lead,mV", *lines], lead="V1").signal, -ecg, atol=1e-6)


@pytest.mark.parametrize(("heading", "marks"), [("type", "NV"), ("quality", ["good", "bad"])])
def test_a_column_of_labels_is_no_kind(read, ecg, heading, marks):
    lines = [f"{n / 250},{marks[n % 200 < 9]},{v}" for n, v in enumerate(ecg)]
    found = read([f"time,{heading},ecg", *lines])
    assert_allclose(found.signal, ecg, atol=1e-6)
    assert found.warnings == ()


@pytest.mark.parametrize("count", [1, 3])
@pytest.mark.parametrize(
    ("heading", "bad"),
    [
        (["time,ecg"], "#VALUE!"),
        (["time,ecg"], "start"),
        (["time,ecg"], "#####"),
        ([], "0.0x0"),
        ([], "start"),
    ],
)
def test_a_row_with_a_bad_first_time_is_kept(read, ecg, heading, bad, count):
    lines = [f"{bad if n < count else n / 250},{v}" for n, v in enumerate(ecg)]
    assert_allclose(read([*heading, *lines]).signal, ecg, atol=1e-6)


@pytest.mark.parametrize("first", [0, 33700000, 9e12])
def test_a_first_time_from_an_unset_clock_is_no_gap(read, ecg, first):
    lines = [f"{1709633700000 + 4 * n if n else first},{v}" for n, v in enumerate(ecg)]
    assert_allclose(read(["timestamp,ecg", *lines]).signal, ecg, atol=1e-6)


@pytest.mark.parametrize(
    ("own", "other"), [("1,{v}", "2,66"), ("E {v}", "B 62"), ("{v}", "BPM: 66")]
)
def test_heart_rates_among_samples_without_a_time(read, ecg, own, other):
    lines = [own.format(v=v) + f"\n{other}" * (n % 125 == 9) for n, v in enumerate(ecg)]
    found = read(lines, fs=250)
    assert_allclose(found.signal, ecg, atol=1e-6)
    assert "kind" in found.warnings[0]


def test_rows_that_fill_only_another_column_take_no_time(read, ecg):
    lines = [
        f"{n / 250},{v}," + f"\n{n / 250 + 0.001},,66" * (n % 125 == 9) for n, v in enumerate(ecg)
    ]
    assert_allclose(read(["time,ecg,hr", *lines]).signal, ecg, atol=1e-6)


@pytest.mark.parametrize("timed", [True, False])
def test_a_column_that_marks_the_peaks_is_no_kind(read, ecg, timed):
    lines = [f"{n / 250}," * timed + f"{v},{int(n % 200 == 100)}" for n, v in enumerate(ecg)]
    assert_allclose(read(lines, fs=250).signal, ecg, atol=1e-6)


def test_a_bad_first_sample_keeps_its_place(read, ecg):
    lines = [f"{n / 250},{v if n else 'ERR'}" for n, v in enumerate(ecg)]
    assert_allclose(read(["time,ecg", *lines]).signal, np.r_[np.nan, ecg[1:]], atol=1e-6)


@pytest.mark.parametrize(
    "above", [["gain,1"], ["time,ecg", "0.004 sec,mV"], ["time,ecg", "fs,250"]]
)
def test_a_setting_above_the_table_is_no_row(read, ecg, above):
    assert len(read([*above, *(f"{n / 250},{v}" for n, v in enumerate(ecg))]).signal) == len(ecg)


@pytest.mark.parametrize("fs", [10, 30, 45])
@pytest.mark.parametrize(("start", "unit"), [(0, 1), (0, 1e3), (1.7e9, 1), (1.7e9, 1e3)])
def test_too_slow_a_rate_is_named(read, ecg, fs, start, unit):
    lines = [f"{(start + n / fs) * unit:.3f},{v}" for n, v in enumerate(ecg)]
    with pytest.raises(RateNeeded, match=f" {fs} Hz, but"):
        read(["timestamp,ecg", *lines])


@pytest.mark.parametrize("timed", [True, False])
def test_too_long_a_text_is_refused_before_its_end(read, ecg, monkeypatch, timed):
    seen, whole = [], rows.Body.blocks
    monkeypatch.setattr("ecgkit.readers.limits.MAX_HOURS", 0.001)
    monkeypatch.setattr(blocks, "BLOCK_CHARACTERS", 2000)
    monkeypatch.setattr(
        rows.Body, "blocks", lambda body: (seen.append(text) or text for text in whole(body))
    )
    lines = [f"{n / 250}," * timed + str(v) for n, v in enumerate(np.tile(ecg, 20))]
    with pytest.raises(EcgkitError, match="hours or more"):
        read(lines, fs=None if timed else 250)
    assert "".join(seen).count("\n") < len(lines) / 5

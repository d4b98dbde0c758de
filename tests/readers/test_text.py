import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from ecgkit import EcgkitError
from ecgkit.readers import RateNeeded, blocks, text


def lines(ecg, row, comma=False):
    """`row` may use n (the row), t (s), ms, v (mV), uv (µV) and c (a count)."""
    made = [
        row.format(n=n, t=n / 250, ms=4 * n, v=v, uv=round(v * 1000), c=round(v * 1000) + 600)
        for n, v in enumerate(ecg)
    ]
    return [line.replace(".", ",") for line in made] if comma else made


STATED = {
    "comma": ("time,ecg", "{t},{v}"),
    "capitals": ("TIME (S),ECG (MV)", "{t},{v}"),
    "no header": ("", "{t:.3f},{v}"),
    "spaces": ("Time (s)   ECG (mV)", "  {t:8.3f} {v:8.3f} "),
    "single spaces": ("Time (s) ECG (mV)", "{t} {v}"),
    "savetxt": ("# time ecg", "{t:.6e},{v:.6e}"),
    "bars": ("| t | ecg |\n|---|---|", "| {t} | {v} |"),
    "quoted": ('"t","ecg"', '"{t}","{v}"'),
    "whole numbers, time last": ("ecg_uV,time_ms", "{uv},{ms}"),
    "like thousands": ("ecg_uV,time_ms", "{uv},{ms:.1f}"),
    "time last": ("ecg_uV;time_ms", "{uv};{ms}"),
    "index": (",time,ecg", "{n},{t},{v}"),
    "from R": ('"time" "ecg"', '"{n}" {t} {v}'),
    "units row": ("Zeit\tEKG\n[ms]\t[µV]", "{ms}\t{uv}"),
    "remark with a number": ("t\tnote\tecg", "{t:.3f}\tlap 2\t{v}"),
    "unit in words": ("Time S,Ecg U V", "{t},{uv}"),
    "volts": ("t,U (V)", "{t},{v}e-3"),
    "unit in cells": ("time,ecg", "{ms} ms,{uv} µV"),
    "unknown language": ("wakati,moyo", "{t},{v}"),
    "text column": ("note,time,ecg", '"rest, seated",{t},{v}'),
    "other numbers": ("time,hr,steps,ecg", "{t},60,{c},{v}"),
    "rate column": ("ecg,sampling_rate", "{v},250"),
    "title": ("My ECG, 12 May\n\nSample rate: 250 Hz\nFilter: 150 Hz\n", "{v}"),
    "key, value": ("Sampling frequency,250,250\nUnit,uV", "{uv}"),
    "padded keys": ("Sample Rate,250 hertz,ok\nLead,Lead I,ok\nUnit,µV,ok", "{uv},,ok"),
    "time in the lead's name": ("t,steps,ECG time series", "{t},{c},{v}"),
    "kilohertz": ("% fs = 0.25 kHz", "{v}"),
    "interval": ("Interval=\t0.004 s\nChannelTitle=\tECG", "{v}"),
    "json comment": ('# {"mode": 0, "sampling rate": 250, "bits": [4, 10]}', "{n}\t0\t{v}"),
    "interval row": ("'sample interval','II'\n'0.004 sec','mV'", "{n},{v}"),
    "French": ("Fréquence d’échantillonnage;250 hertz\nUnité;µV", "{uv}"),
    "Japanese": ("サンプルレート,250ヘルツ\n単位,µV", "{uv}"),
}


@pytest.mark.parametrize("layout", STATED)
def test_layouts_that_state_their_rate(read, ecg, layout):
    head, row = STATED[layout]
    found = read([head, *lines(ecg, row)])
    assert (found.fs, found.warnings) == (250, ())
    assert_allclose(found.signal, ecg, atol=1e-6)


@pytest.mark.parametrize(
    "row", ["{v}", "{v:.3f}", '"{v}"', "{v};", "{t};{v}", "{t} {v}", "{n}\t{v}", '"{t}"_"{v}"']
)
def test_decimal_commas(read, ecg, row):
    found = read([line.replace("_", ",") for line in lines(ecg, row, comma=True)], fs=250)
    assert_allclose(found.signal, ecg, atol=1e-6)


@pytest.mark.parametrize("row", ["{n},{c}", "{ms},{c}", "{c},{c}", "{c},0", "{c}, {c}"])
def test_two_whole_numbers_are_not_one_decimal(read, ecg, row):
    assert_allclose(read(lines(ecg, row), fs=250).signal, ecg * 1000 + 600)


@pytest.mark.parametrize("mark", [",", ".", "'", "\xa0"])
def test_thousands_marks(read, ecg, mark):
    rows = [line.replace(",", mark) for line in lines(ecg, "{ms:,};{c:,}")]
    found = read(["time (ms);ecg", *rows])
    assert found.fs == 250
    assert_allclose(found.signal, ecg * 1000 + 600)


@pytest.mark.parametrize("negative", ["({})", "{}-", "−{}"])
def test_spellings_of_a_negative_number(read, ecg, negative):
    rows = [negative.format(-value) if value < 0 else str(value) for value in ecg]
    assert_allclose(read(rows, fs=250).signal, ecg, atol=1e-6)


@pytest.mark.parametrize("head", ["time,ecg", ""])
def test_commas_in_both_roles_are_refused(read, ecg, head):
    with pytest.raises(EcgkitError, match="both the columns and the decimals"):
        read([head, *lines(ecg, "{t:.3f},{v:.3f}", comma=True)], fs=250)


@pytest.mark.parametrize(
    ("encoding", "time", "lead"),
    [
        ("utf-8-sig", "Zeit (ms)", "EKG (µV)"),
        ("utf-16-be", "Zeit (ms)", "EKG (µV)"),
        ("utf-32", "Zeit (ms)", "EKG (µV)"),
        ("cp1252", "Durée (ms)", "Dérivation (µV)"),
        ("cp1251", "Время (мс)", "ЭКГ (мкВ)"),
        ("gbk", "时间 (ms)", "心电 (μV)"),
        ("cp932", "時間 (ms)", "心電図 (μV)"),
    ],
)
def test_encodings(read, ecg, encoding, time, lead):
    found = read([f"{time};{lead}", *lines(ecg, "{ms};{uv}")], encoding)
    assert (found.lead, found.unit, found.fs) == (lead, "µV", 250)
    assert_allclose(found.signal, ecg, atol=1e-6)


@pytest.mark.parametrize("delimiter", [",", ", ", ";", " ", "\t"])
def test_one_long_row(read, ecg, delimiter):
    row = delimiter.join(lines(ecg, "{v}", comma=delimiter == ";"))
    assert_allclose(read(row, fs=250).signal, ecg, atol=1e-6)


def test_leads_in_rows(read, ecg):
    rows = {"time": "{t}", "V1": "{c}", "II": "{v}"}
    found = read([",".join([name, *lines(ecg, row)]) for name, row in rows.items()])
    assert (found.lead, found.other_leads, found.fs) == ("II", ("V1",), 250)
    assert_allclose(found.signal, ecg, atol=1e-6)


def test_a_table_of_cut_beats_is_refused(read, ecg):
    with pytest.raises(EcgkitError, match="continuous recording"):
        read([",".join(lines(np.roll(ecg, n)[:187], "{v}")) for n in range(40)], fs=125)


@pytest.mark.parametrize("index", [True, False])
def test_a_nameless_series_from_pandas(read, ecg, index):
    holed = np.where(np.arange(1000) == 500, np.nan, ecg)
    assert_allclose(read(pd.Series(holed).to_csv(index=index), fs=250).signal, holed, atol=1e-6)


@pytest.mark.parametrize("sign", ["NaN", "", "NA", "#N/A", "!", "-", "inf", "lead off"])
@pytest.mark.parametrize("row", ["{v}", "{t},{v}", "{v},7"])
def test_missing_values_keep_their_place(read, ecg, sign, row):
    rows, holed = lines(ecg, row), ecg.copy()
    rows[300:400], holed[300:400] = lines(ecg, row.replace("{v}", sign))[300:400], np.nan
    found = read(rows, fs=250)
    assert_allclose(found.signal, holed, atol=1e-6)
    assert any("100 cell(s)" in warning for warning in found.warnings) == (sign == "lead off")


@pytest.mark.parametrize("sign", ["NaN", "error"])
@pytest.mark.parametrize(("head", "row"), [("ecg", "{v}"), ("time,ecg", "{t},{v}")])
def test_missing_values_at_the_start_keep_their_place(read, ecg, sign, head, row):
    rows = lines(ecg, row.replace("{v}", sign))[:50] + lines(ecg, row)[50:]
    found = read([head, *rows], fs=250)
    assert found.lead == "ecg"
    assert_allclose(found.signal, np.r_[np.full(50, np.nan), ecg[50:]], atol=1e-6)


def test_a_damaged_early_row_does_not_hide_the_heading(read, ecg):
    rows = lines(ecg, "{ms},{uv}")
    rows[2] = "8,error"
    found = read(["time (ms),ecg (uV)", *rows])
    assert_allclose(found.signal, np.r_[ecg[:2], np.nan, ecg[3:]], atol=1e-6)


@pytest.mark.parametrize("row", ["{v}", "{t},{v}"])
def test_remarks_spacing_and_footers_are_not_samples(read, ecg, row):
    rows = lines(ecg, row)
    rows[500:500] = ["# stood up", "", "  "]
    found = read([*rows, "", "End of export", *[""] * 30], fs=250)
    assert_allclose(found.signal, ecg, atol=1e-6)
    assert_allclose(read("\r\r\n".join(lines(ecg, row)), fs=250).signal, ecg, atol=1e-6)


def test_a_lone_empty_line_is_reported_where_it_could_be_a_sample(read, ecg):
    rows = lines(ecg, "{v}")
    assert "1 empty line" in read([*rows[:9], "", *rows[9:]], fs=250).warnings[0]


def test_an_open_quote_does_not_swallow_the_rest(read, ecg):
    rows = lines(ecg, "{v},")
    rows[500] += '"sat down'
    with pytest.raises(EcgkitError, match="quotation mark"):
        read(rows, fs=250)


def test_blocks_join_without_a_seam(read, ecg, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_CHARACTERS", 700)
    monkeypatch.setattr(text, "HEAD_CHARACTERS", 1001)
    rows = lines(ecg, "{v}")
    rows[300:700] = [""] * 400
    expected = np.r_[ecg[:300], np.full(400, np.nan), ecg[700:]]
    assert_allclose(read(rows, fs=250).signal, expected, atol=1e-6)


@pytest.mark.parametrize(
    ("head", "row", "cause"),
    [
        ("ecg", "{v}", "does not state"),
        ("sample,ecg", "{n},{v}", "does not state"),
        ("time,ecg", "{n},{v}", "does not state"),
        ("Low-pass filter: 150 Hz\nHeart rate: 72\nSamples: 1000\nMains 50 Hz", "{v}", "not state"),
        ("Sample rate: unknown, gain: 200", "{v}", "does not state"),
        ("fs: 500\ntime,ecg", "{t},{v}", "500 Hz, but .* 250 Hz"),
        ("fs: 500\nSampling rate: 250", "{v}", "several rates"),
        ("time (s),ecg", "{n},{v}", "1 Hz"),
    ],
)
def test_the_rate_is_never_guessed(read, ecg, head, row, cause):
    with pytest.raises(RateNeeded, match=f"{cause}.*--fs"):
        read([head, *lines(ecg, row)])
    assert read([head, *lines(ecg, row)], fs=300).fs == 300


@pytest.mark.parametrize(
    ("line", "rate"),
    [
        ('Messrate,"512,508 Hertz"', 512.508),
        ("Sample rate: 1,000 Hz", 1000),
        ("Частота дискретизации: 500 Гц", 500),
        ("ACC sampling rate: 100\nECG sampling rate: 130", 130),
        ("500 Hz;Sample rate", 500),
    ],
)
def test_spellings_of_the_rate(read, ecg, line, rate):
    assert read([line, *lines(ecg, "{v}")]).fs == rate


def test_a_doubtful_or_overridden_rate_is_reported(read, ecg):
    assert "250 Hz, was taken" in read(["Kiwango: 250 Hz", *lines(ecg, "{v}")]).warnings[0]
    assert "overrides the 250 Hz" in read(lines(ecg, "{t},{v}"), fs=500).warnings[0]


def test_leads_are_named_and_can_be_chosen(read, ecg):
    table = ["time,resp,V1,Lead II (mV)", *lines(ecg, "{t},{c},{uv},{v}")]
    assert read(table).describe() == (
        "Read 'Lead II (mV)' at 250 Hz (from the time in 'time', read as s), unit mV, 4.0 s. "
        "Others for --lead: V1."
    )
    for lead in ("v1", "3"):
        assert_allclose(read(table, lead=lead).signal, ecg * 1000)
    with pytest.raises(EcgkitError, match=r"resp, V1, Lead II \(mV\)"):
        read(table, lead="aVF")


def test_among_nameless_columns_the_one_with_beats_is_taken(read, ecg):
    saved, n = io.StringIO(), np.arange(1000)
    np.savetxt(saved, np.c_[n % 16, 0 * n, np.sin(n / 90), ecg], fmt="%g")
    found = read(saved.getvalue(), fs=250)
    assert found.lead == "column 4"
    assert "column 3" in found.other_leads


@pytest.mark.parametrize("row", ["{v}", "{t},{v}", "{t},{v},{v}"])
@pytest.mark.parametrize(
    "head",
    [
        "Name,Erika Muster\nDate of Birth,12.08.1964",
        "Date of Birth,12 Aug 1964\nName,Muster",
        "Erika Muster",
        "Muster,Erika",
        "ECG of Erika Muster",
        "Jina,Erika Muster,12/08/1964",
        "Patient,muster,ecg",
        "time,ECG Erika Muster,ECG 12.08.1964",
    ],
)
def test_names_and_birth_dates_are_never_shown(read, ecg, head, row):
    found = read([head, *lines(ecg, row)], fs=250)
    with pytest.raises(EcgkitError) as refusal:
        read([head, *lines(ecg, row)], fs=250, lead="none")
    said = f"{vars(found) | {'signal': None, 'sources': None}} {refusal.value}".lower()
    assert not any(secret in said for secret in ("erika", "muster", "1964"))

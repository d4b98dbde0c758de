import struct
import zipfile
import zlib
from contextlib import contextmanager
from datetime import datetime, timedelta

import edfio
import h5py
import numpy as np
import openpyxl
import pytest
import wfdb
from numpy.testing import assert_allclose
from scipy.io import savemat

from ecgkit import EcgkitError
from ecgkit.cli import main
from ecgkit.readers import RateNeeded, limits, read_recording


def write_wfdb(folder, ecg, name="rec", fmt="16"):
    signals = np.c_[-ecg, ecg]
    wfdb.wrsamp(name, 250, ["mV"] * 2, ["V1", "II"], signals, fmt=[fmt] * 2, write_dir=folder)
    return folder / f"{name}.hea"


def write_edf(folder, ecg, **options):
    signals = [
        edfio.EdfSignal(np.arange(40.0), 10, label="Resp"),
        edfio.EdfSignal(ecg * 1000, 250, label="ECG", physical_dimension="uV"),
    ]
    edfio.Edf(signals, patient=edfio.Patient(name="Muster"), **options).write(folder / "rec.edf")
    return folder / "rec.edf"


def write_book(path, **sheets):
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def edit(path, old, new):
    assert old in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old, new, 1))


@pytest.mark.parametrize(
    ("fmt", "name"), [("16", "rec"), ("212", "rec.dat"), ("24", "rec.hea"), ("516", "rec")]
)
def test_wfdb(tmp_path, ecg, fmt, name):
    write_wfdb(tmp_path, ecg, fmt=fmt)
    found = read_recording(tmp_path / name)
    assert (found.lead, found.other_leads, found.fs) == ("II", ("V1",), 250)
    assert_allclose(found.signal, ecg, atol=1e-3)


def test_wfdb_segments_with_a_gap(tmp_path, ecg):
    write_wfdb(tmp_path, ecg, "a")
    (tmp_path / "all.hea").write_text("all/3 2 250 2500\na 1000\n~ 500\na 1000\n")
    expected = np.r_[ecg, np.full(500, np.nan), ecg]
    assert_allclose(read_recording(tmp_path / "all").signal, expected, atol=1e-3)


def test_a_header_of_the_same_name_does_not_capture_another_file(tmp_path, ecg):
    write_wfdb(tmp_path, ecg)
    np.savetxt(tmp_path / "rec.csv", ecg[:600])
    assert len(read_recording(tmp_path / "rec.csv", fs=250).signal) == 600


@pytest.mark.parametrize(
    ("harm", "given", "cause"),
    [
        (lambda hea, dat: dat.unlink(), "rec.hea", "rec.dat is missing"),
        (lambda hea, dat: hea.unlink(), "rec.dat", "without its header"),
        (lambda hea, dat: dat.write_bytes(dat.read_bytes()[:2000]), "rec", "500 of the 1,000"),
        (lambda hea, dat: edit(hea, b" 1000", b" 99999999999"), "rec", "48 hours"),
        (lambda hea, dat: edit(hea, b" 250 1000", b""), "rec", "--fs"),
    ],
)
def test_broken_wfdb_records(tmp_path, ecg, harm, given, cause):
    harm(write_wfdb(tmp_path, ecg), tmp_path / "rec.dat")
    with pytest.raises(EcgkitError, match=cause):
        read_recording(tmp_path / given)


@pytest.mark.parametrize("annotations", [None, [edfio.EdfAnnotation(1, None, "Muster")]])
def test_edf(tmp_path, ecg, annotations):
    found = read_recording(write_edf(tmp_path, ecg, annotations=annotations))
    assert found.describe() == (
        "Read 'ECG' at 250 Hz (from the header), unit µV (converted to mV), 4.0 s."
    )
    assert_allclose(found.signal, ecg, atol=1e-4)


def test_discontinuous_edf(tmp_path, ecg):
    path = write_edf(tmp_path, ecg, annotations=[])
    edit(path, b"EDF+C", b"EDF+D")
    edit(path, b"+3\x14\x14", b"+5\x14\x14")
    expected = np.r_[ecg[:750], np.full(500, np.nan), ecg[750:]]
    assert_allclose(read_recording(path).signal, expected, atol=1e-4)


@pytest.mark.parametrize(("records", "cause"), [(b"9       ", "truncated"), (b"99999999", "48 h")])
def test_edf_that_claims_more_than_it_holds(tmp_path, ecg, records, cause):
    path = write_edf(tmp_path, ecg)
    path.write_bytes(path.read_bytes()[:236] + records + path.read_bytes()[244:])
    with pytest.raises(EcgkitError, match=cause):
        read_recording(path)


@pytest.mark.parametrize(
    "variables",
    [
        lambda v: {"ecg": v, "Fs": 250, "resp": np.sin(np.arange(5000))},
        lambda v: {"t": np.arange(1000) / 250, "x": v[:, None]},
        lambda v: {"rec": {"patient": "Muster", "sampling_rate": 250.0, "signal": v}},
        lambda v: {"data": np.c_[-v, v], "labels": ["V1", "II"], "isi": 4, "isi_units": "ms"},
        lambda v: {"data": np.vstack([np.arange(1000) / 250, v])},
        lambda v: {"ecg_uV": v * 1000, "fs": 250},
    ],
)
def test_matlab(tmp_path, ecg, variables):
    savemat(tmp_path / "rec.mat", variables(ecg), do_compression=True)
    found = read_recording(tmp_path / "rec.mat")
    assert found.fs == 250
    assert_allclose(found.signal, ecg, atol=1e-6)


def test_matlab_4_without_a_rate(tmp_path, ecg):
    savemat(tmp_path / "rec.mat", {"val": (ecg * 200).astype(np.int16)}, format="4")
    with pytest.raises(RateNeeded):
        read_recording(tmp_path / "rec.mat")
    assert_allclose(read_recording(tmp_path / "rec.mat", fs=250).signal, ecg * 200, atol=1)


@pytest.mark.parametrize(
    "shape",
    [
        lambda v: v,
        lambda v: v[None, :, None].astype(">f4"),
        lambda v: np.c_[v, -v],
        lambda v: np.c_[np.arange(1000), v].T,
        lambda v: np.rec.fromarrays([-v, v], names="V5,II"),
    ],
)
def test_npy(tmp_path, ecg, shape):
    np.save(tmp_path / "rec.npy", shape(ecg))
    assert_allclose(read_recording(tmp_path / "rec.npy", fs=250).signal, ecg, atol=1e-6)


@pytest.mark.parametrize(
    ("array", "cause"),
    [(np.array([{}]), "pickled"), (np.ones((99, 99)), "no array"), (np.array(["a"]), "no array")],
)
def test_arrays_that_are_no_recording(tmp_path, array, cause):
    np.save(tmp_path / "rec.npy", array)
    with pytest.raises(EcgkitError, match=cause):
        read_recording(tmp_path / "rec.npy", fs=250)


@pytest.mark.parametrize(
    "stamp",
    [
        lambda n: n / 250,
        lambda n: timedelta(milliseconds=4 * n),
        lambda n: datetime(2024, 1, 1) + timedelta(milliseconds=4 * n),
    ],
)
def test_xlsx(tmp_path, ecg, stamp):
    rows = [[None, stamp(n), value] for n, value in enumerate(ecg[:300])]
    head = [["Name", "Muster"], [], [None, "Time", "ECG (mV)"]]
    found = read_recording(write_book(tmp_path / "rec.xlsx", cover=[["Lab 2"]], data=head + rows))
    assert (found.lead, found.fs, found.warnings) == ("ECG (mV)", 250, ())
    assert_allclose(found.signal, ecg[:300], atol=1e-6)


def test_xlsx_with_its_rate_on_another_sheet(tmp_path, ecg):
    rows = [[value] for value in ecg]
    path = write_book(tmp_path / "rec.xlsx", about=[["Sample rate", 250]], a=rows[:300], b=rows)
    found = read_recording(path)
    assert (found.fs, len(found.signal)) == (250, 1000)
    assert "sheet 3 of 3" in found.warnings[0]


def test_sizes_that_only_a_header_claims(tmp_path):
    with open(tmp_path / "big.npy", "wb") as file:
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**10,)}
        np.lib.format.write_array_header_1_0(file, header)
    savemat(tmp_path / "big.mat", {})
    packed = zlib.compress(struct.pack("<II", 14, 2**31))
    with open(tmp_path / "big.mat", "ab") as file:
        file.write(struct.pack("<II", 15, len(packed)) + packed)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", "")
        archive.infolist()[0].file_size = 2**31 - 1
    for name in ("big.npy", "big.mat", "big.xlsx"):
        with pytest.raises(EcgkitError, match="limit is 1 GB"):
            read_recording(tmp_path / name, fs=250)


def test_size_on_disk(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 10)
    with pytest.raises(EcgkitError, match="limit is 1 GB"):
        read("0.1\n" * 9, fs=250)


def test_any_truncated_file_gives_a_message(tmp_path, ecg):
    np.save(tmp_path / "rec.npy", ecg)
    savemat(tmp_path / "rec.mat", {"ecg": ecg})
    write_edf(tmp_path, ecg)
    write_book(tmp_path / "rec.xlsx", data=[[value] for value in ecg[:99]])
    for path in list(tmp_path.iterdir()):
        whole = path.read_bytes()
        for share in (0.01, 0.1, 0.9):
            path.write_bytes(whole[: int(share * len(whole))])
            with pytest.raises(EcgkitError, match="truncated"):
                read_recording(path, fs=250)


NOISE = "\n".join(map(str, np.random.default_rng(0).normal(size=5000))).encode()
REFUSED = {
    "is empty": b"",
    "file is empty": b"\xef\xbb\xbf \r\n",
    "no table of numbers": b"Dear diary,\non 12 May my heart skipped a beat.\n",
    "a picture": b"\x89PNG\r\n\x1a\n" + bytes(99),
    "a PDF": b"%PDF-1.7\n1 0 obj",
    "neither text": bytes(range(256)) * 9,
    "damaged": b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM",
    "flat line": b"0.5\n" * 2000,
    "under two seconds": b"0.1\n0.7\n0.3\n",
    "No heartbeats": NOISE,
    "no signal": "\n".join(["time", *map(str, np.arange(999) / 250)]).encode(),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_the_command_refuses_with_one_message(tmp_path, capsys, cause):
    (tmp_path / "rec.csv").write_bytes(REFUSED[cause])
    assert main(["classify", str(tmp_path / "rec.csv"), "--fs", "250"]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert cause in err


@pytest.mark.parametrize(
    ("name", "fs", "cause"),
    [("absent", 250, "no file"), ("", 250, "folder"), ("", 0, "0 Hz"), ("", np.nan, "nan Hz")],
)
def test_wrong_arguments(tmp_path, name, fs, cause):
    with pytest.raises(EcgkitError, match=cause):
        read_recording(tmp_path / name, fs=fs)


@pytest.mark.parametrize(
    "rest",
    [
        b"1000 12:00:00 2003-04-25",
        b"1000 12:00:00 1989",
        b"1000 0:0:0 0/0/0",
        b"1000 25:61:00",
        b"1000 12:00:00 31/02/2003 extra",
        b"0",
        b"10:15:00 05/03/2024",
    ],
)
@pytest.mark.parametrize("can_link", [True, False])
def test_a_wfdb_header_with_an_odd_date_or_no_length(tmp_path, ecg, monkeypatch, rest, can_link):
    header = write_wfdb(tmp_path, ecg)
    edit(header, b"250 1000", b"250 " + rest)
    if not can_link:
        monkeypatch.setattr("os.symlink", lambda *_: open(tmp_path / "absent"))  # noqa: SIM115
    found = read_recording(header)
    assert_allclose(found.signal, ecg, atol=1e-3)
    assert found.sources == (header, tmp_path / "rec.dat")


def test_an_odd_date_in_a_segment(tmp_path, ecg):
    edit(write_wfdb(tmp_path, ecg, "one"), b"250 1000", b"250 1000 12:00:00 1989")
    (tmp_path / "top.hea").write_text("top/2 2 250 2000\none 1000\none 1000\n")
    assert_allclose(read_recording(tmp_path / "top.hea").signal, np.tile(ecg, 2), atol=1e-3)


@pytest.mark.parametrize(("fmt", "cut", "lost"), [("16", 2, 1), ("16", 40, 10), ("212", 1, 1)])
def test_a_signal_file_that_is_a_little_short(tmp_path, ecg, fmt, cut, lost):
    header, samples = write_wfdb(tmp_path, ecg, fmt=fmt), tmp_path / "rec.dat"
    samples.write_bytes(samples.read_bytes()[:-cut])
    found = read_recording(header)
    assert_allclose(found.signal, ecg[:-lost], atol=1e-3)
    assert f"{lost} sample(s) fewer" in found.warnings[0]


def test_bdf_with_a_pause(tmp_path, ecg):
    signal = edfio.BdfSignal(ecg * 1000, 250, label="ECG", physical_dimension="uV")
    edfio.Bdf([signal], annotations=[]).write(path := tmp_path / "rec.bdf")
    assert_allclose(read_recording(path).signal, ecg, atol=1e-5)
    edit(path, b"BDF+C", b"BDF+D")
    edit(path, b"+3\x14\x14", b"+4\x14\x14")
    expected = np.r_[ecg[:750], np.full(250, np.nan), ecg[750:]]
    assert_allclose(read_recording(path).signal, expected, atol=1e-5)


@contextmanager
def matlab_73(path):
    """As MATLAB writes it: HDF5 behind a header of 512 bytes."""
    with h5py.File(path, "w", userblock_size=512) as file:
        yield file
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def test_matlab_73_with_a_struct_and_a_cell_of_names(tmp_path, ecg):
    with matlab_73(tmp_path / "rec.mat") as file:
        file["rec/data"], file["rec/fs"] = np.vstack([-ecg, ecg]), [[250.0]]
        for name in ("V1", "II"):
            file[f"#refs#/{name}"] = np.array([[ord(letter)] for letter in name], np.uint16)
            file[f"#refs#/{name}"].attrs["MATLAB_class"] = np.bytes_("char")
        names = [[file["#refs#/V1"].ref], [file["#refs#/II"].ref]]
        file.create_dataset("rec/labels", data=names, dtype=h5py.ref_dtype)
    found = read_recording(tmp_path / "rec.mat")
    assert (found.lead, found.fs) == ("II", 250)
    assert_allclose(found.signal, ecg, atol=1e-6)


def test_matlab_73_reads_no_other_file_and_no_huge_array(tmp_path, ecg):
    with h5py.File(tmp_path / "other.h5", "w") as file:
        file["ecg"] = ecg
    with matlab_73(tmp_path / "rec.mat") as file:
        file["ecg"] = h5py.ExternalLink(tmp_path / "other.h5", "ecg")
        file.create_dataset("raw", (500,), "u1", external=[(tmp_path / "other.h5", 0, 500)])
    with pytest.raises(EcgkitError, match="no array"):
        read_recording(tmp_path / "rec.mat", fs=250)
    with matlab_73(tmp_path / "rec.mat") as file:
        file.create_dataset("ecg", (10**9,), "f8", compression="gzip")
    with pytest.raises(EcgkitError, match="limit is 1 GB"):
        read_recording(tmp_path / "rec.mat", fs=250)

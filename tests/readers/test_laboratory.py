"""The layouts of laboratory programs, in formats that need no extra."""

import gzip
import io
import tarfile
from datetime import time

import edfio
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import savemat

from ecgkit import EcgkitError
from ecgkit.analysis.uploads import main_file
from ecgkit.readers import RateNeeded, read_recording, text
from ecgkit.readers.dispatch import recording_files
from tests.readers import specimens
from tests.readers.specimens import PERSON, START, breath, rows, saved


@pytest.mark.parametrize(
    ("write", "lead", "unit", "start"),
    [
        (specimens.biopac_mat, "EKG", "mV", None),
        (specimens.opensignals_text, "A2 (ECG)", "", START),
        (specimens.opensignals_hdf5, "A2 (ECG)", "", START),
        (specimens.plain_hdf5, "ecg", "µV", None),
        (specimens.packed_csv, "ECG (mV)", "mV", START),
        (specimens.bids, "cardiac", "µV", None),
        (specimens.wfdb_with_folder, "II", "mV", START),
    ],
)
def test_the_ecg_comes_with_its_own_rate_and_unit(tmp_path, ecg, write, lead, unit, start):
    found = read_recording(write(tmp_path, ecg))
    assert (found.lead, found.fs, found.unit, found.start) == (lead, 250, unit, start)
    assert (found.warnings, PERSON in found.describe()) == ((), False)
    assert_allclose(found.signal / (1 if unit else 1000), ecg, atol=1e-6)


def test_another_channel_has_its_own_rate_too(tmp_path, ecg):
    found = read_recording(specimens.biopac_mat(tmp_path, ecg), lead="Resp")
    assert (found.fs, found.unit, found.duration) == (500, "V", 4)


@pytest.mark.parametrize(
    "variables",
    [
        lambda v, b: {"ecg": v, "ecg_fs": 250, "belt": b, "belt_fs": 500},
        lambda v, b: {"ecg": v, "fs": 250, "belt": b, "fs_belt": 500},
        lambda v, b: {"ecg": {"x": v, "fs": 250}, "belt": {"x": b, "fs": 500}},
        lambda v, b: {"x": np.array([b, v], object), "fs": [500, 250], "labels": ["belt", "ecg"]},
        lambda v, b: {
            "fs": 500,
            "ch": np.array([{"y": b, "title": "Belt"}, {"y": v, "title": "ECG", "Fs": 250}]),
        },
    ],
)
def test_other_ways_to_give_each_channel_a_rate(tmp_path, ecg, variables):
    savemat(path := tmp_path / "rec.mat", variables(ecg, breath(2000)))
    found = read_recording(path)
    assert (found.fs, found.warnings, read_recording(path, lead="belt").fs) == (250, (), 500)
    assert_allclose(found.signal, ecg, atol=1e-6)


def test_a_rate_that_may_be_another_signals_is_not_taken_silently(tmp_path, ecg):
    savemat(path := tmp_path / "rec.mat", {"ecg": ecg, "belt": {"x": breath(2000), "fs": 500}})
    assert "was taken as the sampling rate" in read_recording(path).warnings[0]
    savemat(path, {"ecg": ecg, "before": {"fs": 250}, "after": {"fs": 500}})
    with pytest.raises(RateNeeded, match="several rates"):
        read_recording(path)


def test_a_matrix_with_a_unit_for_each_channel(tmp_path, ecg):
    variables = {"data": np.c_[breath(1000), 1000 * ecg], "isi": 4, "isi_units": "ms"}
    savemat(tmp_path / "rec.mat", variables | {"units": ["V", "uV"], "labels": ["Belt", "ECG"]})
    assert_allclose(read_recording(tmp_path / "rec.mat").signal, ecg, atol=1e-6)


def test_a_structs_name_may_be_a_persons(tmp_path, ecg):
    savemat(tmp_path / "rec.mat", {"rec": {"name": f"Erika B. {PERSON} 57", "x": ecg, "fs": 250}})
    assert read_recording(tmp_path / "rec.mat").lead == "rec.x"


@pytest.mark.parametrize("version", ["4", "5"])
def test_labchart_with_a_pause_between_its_blocks(tmp_path, ecg, version):
    found = read_recording(path := specimens.labchart(tmp_path, ecg, version))
    assert (found.lead, found.other_leads, found.fs, found.start) == ("ECG", (), 250, START)
    assert_allclose(found.signal, np.r_[ecg[:500], np.full(500, np.nan), ecg[500:]], atol=1e-6)
    belt = read_recording(path, lead="Belt")
    assert (belt.fs, belt.unit, belt.duration) == (500, "kg", 6)


@pytest.mark.parametrize("days", [[0.0, 0], [738e3, 738e3 + 30]])
def test_labchart_blocks_without_usable_times_never_touch(tmp_path, ecg, days):
    found = read_recording(specimens.labchart(tmp_path, ecg, blocktimes=days))
    assert_allclose(found.signal, np.r_[ecg[:500], np.full(250, np.nan), ecg[500:]], atol=1e-6)
    assert "joined with gaps of 1 s" in found.warnings[0]


def test_labchart_blocks_that_differ_in_rate_unit_and_scale(tmp_path, ecg):
    changes = {
        "samplerate": [[500.0, 500], [0, 0], [250, 125]],
        "unittext": ["mV", "V"],
        "unittextmap": [[1.0, 1], [-1, -1], [2, 1]],
        "scaleunits": [[1.0, 1], [0, 0], [1, 1000]],
        "scaleoffset": [[0.0, 0], [0, 0], [0, 0.002]],
    }
    found = read_recording(specimens.labchart(tmp_path, ecg, **changes))
    assert_allclose(found.signal[1000::2], ecg[500:] + 2, atol=1e-5)
    assert "resampled to the highest, 250 Hz" in found.warnings[1]


def test_a_labchart_block_outside_the_data(tmp_path, ecg):
    with pytest.raises(EcgkitError, match="damaged"):
        read_recording(specimens.labchart(tmp_path, ecg, data=ecg))


@pytest.mark.parametrize(("step", "first"), [(2, 0), (2, 1), (4, 0), (8, 7), (16, 0)])
@pytest.mark.parametrize("head", [None, "Sampling rate: {} Hz", "ECG sampling rate: 250 Hz"])
def test_a_slower_channel_is_read_at_its_own_rate(tmp_path, ecg, step, first, head):
    head = head and head.format(250 * step) + "\nBreath (V)\tEKG (mV)"
    found = read_recording(specimens.slower_channel(tmp_path, ecg, step, first, head))
    assert found.fs == 250
    assert found.warnings == (
        f"'EKG (mV)' fills one row in {step}, so it was read at its own rate.",
    )
    assert_allclose(found.signal, ecg, atol=1e-6)


def test_a_slower_channel_keeps_its_gaps(tmp_path, ecg):
    signal = np.r_[ecg[:300], np.full(100, np.nan), ecg[400:]]
    assert_allclose(read_recording(specimens.slower_channel(tmp_path, signal)).signal, signal, 1e-5)


def test_a_slower_channel_that_slips_by_a_row(tmp_path, ecg, read):
    lines = specimens.slower_channel(tmp_path, ecg, 4, head="Belt\tEKG").read_text().splitlines()
    with pytest.raises(EcgkitError, match="not steadily"):
        read(lines[:1002] + lines[1003:], fs=250)


def test_opensignals_shows_lost_samples_and_takes_a_channels_name(tmp_path, ecg):
    path = specimens.opensignals_text(tmp_path, ecg, lost=range(300, 309))
    expected = np.r_[ecg[:300], np.full(9, np.nan), ecg[309:]]
    assert_allclose(read_recording(path, lead="A2").signal / 1000, expected, atol=1e-6)
    assert_allclose(read_recording(path, lead="a1").signal / 1000, -expected, atol=1e-6)
    assert read_recording(saved(path, f"\n```\n{path.read_text()}```\n")).lead == "A2 (ECG)"
    with pytest.raises(EcgkitError, match="OpenSignals header is damaged"):
        read_recording(saved(path, path.read_text().replace('"column"', "column")))


def test_the_limit_holds_for_what_is_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "MAX_BYTES", 10**5)
    path = saved(tmp_path / "rec.csv.gz", gzip.compress(b"0.5\n" * 10**5))
    with pytest.raises(EcgkitError, match=r"Unpacked.*limit is 1 GB"):
        read_recording(path, fs=250)


def test_an_archive_of_something_else_is_refused(tmp_path, ecg):
    with tarfile.open(tmp_path / "a.gz", "w:gz") as archive:
        archive.add(specimens.slower_channel(tmp_path, ecg), "rec.txt")
    edfio.Edf([edfio.EdfSignal(ecg, 250)]).write(edf := io.BytesIO())
    saved(tmp_path / "b.gz", gzip.compress(edf.getvalue()))
    saved(tmp_path / "c.gz", gzip.compress(specimens.aecg(tmp_path, ecg).read_bytes()))
    for name in "abc":
        with pytest.raises(EcgkitError, match="Unpack it first"):
            read_recording(tmp_path / f"{name}.gz", fs=250)


def test_the_json_file_of_bids_is_a_part_of_the_recording(tmp_path, ecg):
    path, sidecar = specimens.bids(tmp_path, ecg), tmp_path / "sub-01_physio.json"
    assert [*read_recording(path).sources] == recording_files(path) == [path, sidecar]
    assert main_file({one.name: one.read_bytes() for one in (sidecar, path)}) == path.name
    with pytest.raises(EcgkitError, match=r"lists 1 column.*has 2"):
        read_recording(specimens.bids(tmp_path, ecg, Columns=["cardiac"]))
    with pytest.raises(EcgkitError, match="lacks SamplingFrequency"):
        read_recording(specimens.bids(tmp_path, ecg, SamplingFrequency=None))


def test_any_other_json_file_is_passed_over(tmp_path, ecg):
    saved(tmp_path / "rec.json", '{"note": ')
    assert read_recording(specimens.packed_csv(tmp_path, ecg)).fs == 250


@pytest.mark.parametrize("above", ["export/", "../", "C:\\data\\", "{}/"])
@pytest.mark.parametrize("name", ["100", "rec"])
def test_a_header_never_leads_out_of_its_folder(tmp_path, ecg, above, name):
    (folder := tmp_path / "inner").mkdir()
    specimens.wfdb_with_folder(tmp_path, -ecg, "", name)
    header = specimens.wfdb_with_folder(folder, ecg, above.format(tmp_path), name)
    samples = header.with_suffix(".dat")
    assert_allclose(read_recording(samples).signal, ecg, atol=1e-6)
    assert set(recording_files(header)) == {header, samples}
    samples.unlink()
    with pytest.raises(EcgkitError, match=f"{name}.dat is missing"):
        read_recording(header)


def test_segments_with_a_folder_in_their_names(tmp_path, ecg):
    specimens.wfdb_with_folder(tmp_path, ecg, name="a")
    header = saved(tmp_path / "all.hea", "export/all/2 1 250 2000\nexport/a 1000\nexport/a 1000\n")
    assert_allclose(read_recording(header).signal, np.tile(ecg, 2), atol=1e-6)


@pytest.mark.parametrize(("kind", "shown"), [("Heart Rate", "Heart Rate"), (PERSON, "kind 2")])
def test_rows_of_another_kind_keep_their_name_unless_it_could_be_a_persons(read, ecg, kind, shown):
    lines = ["time,type,value"]
    for n, value in enumerate(ecg):
        lines += [f"{n / 250},ECG,{value}"] + [f"{n / 250},{kind},72"] * (n % 250 == 9)
    assert f"Those of {shown} were left out" in read(lines).warnings[0]


@pytest.mark.parametrize("name", ["Shimmer_B64E_ECG_{}_24BIT_CAL", "ECG {} CAL", "{}"])
def test_shimmers_lead_ii_is_known_by_its_electrodes(read, ecg, name):
    head = "\t".join(["Timestamp", *(name.format(pair) for pair in ("LA-RA", "LL-LA", "LL-RA"))])
    body = rows(1.6e12 + 4 * np.arange(1000), -ecg, 2 * ecg, ecg)
    found = read(f'"sep=\t"\n{head}\nms\tmV\tmV\tmV\n{body}')
    assert (found.lead, str(found.start)) == (name.format("LL-RA"), "2020-09-13 12:26:40")
    assert_allclose(found.signal, ecg, atol=1e-6)


def test_a_start_without_a_date(tmp_path, ecg):
    edfio.Edf([edfio.EdfSignal(ecg, 250)], starttime=time(9, 5)).write(tmp_path / "rec.edf")
    assert read_recording(tmp_path / "rec.edf").start == time(9, 5)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("prolog", ["", '<?xml version="1.0"?>\n', "<!-- <RestingECG> -->\n"])
def test_unknown_xml_is_refused_as_xml(read, ecg, encoding, prolog):
    with pytest.raises(EcgkitError, match="is XML"):
        read(f"{prolog}<export>\n<values>\n{rows(ecg)}</values></export>\n", encoding, fs=250)


def test_a_title_in_angle_brackets_makes_no_xml(read, ecg):
    assert len(read(f"<Data>\n{rows(ecg)}", fs=250).signal) == 1000

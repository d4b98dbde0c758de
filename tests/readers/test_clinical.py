"""The formats that are read through the libraries of the extra `formats`."""

import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

from ecgkit import EcgkitError
from ecgkit.cli import main
from ecgkit.readers import read_recording
from tests.readers import specimens
from tests.readers.specimens import BORN, CLINICAL, PERSON, START, microvolts, saved

pytest.importorskip("ecgdatakit", reason="needs the extra `formats`")


@pytest.mark.parametrize("write", CLINICAL)
def test_lead_ii_in_millivolts(tmp_path, ecg, write):
    found = read_recording(write(tmp_path, ecg))
    expected = ("EKG - ERS100C", None) if write is specimens.acq else ("II", START)
    assert (found.lead, found.start, found.fs, found.warnings) == (*expected, 250, ())
    assert_allclose(found.signal, ecg, atol=1e-6)


def test_a_real_dicom_file_agrees_with_pydicom():
    import pydicom.examples

    path = pydicom.examples.get_path("waveform")
    expected = pydicom.dcmread(path).waveform_array(0) / 1000
    for lead, column in [(None, 1), ("V6", 11)]:
        assert_allclose(read_recording(path, lead=lead).signal, expected[:, column], atol=1e-6)
    with pytest.raises(EcgkitError, match="no whole ECG waveform"):
        read_recording(pydicom.examples.get_path("ct"))


@pytest.mark.parametrize(
    ("write", "options", "fs"),
    [
        (specimens.dicom, {"fs": 199.6}, 199.6),
        (specimens.aecg, {"step": "0.0078"}, 1 / 0.0078),
        (specimens.scp, {"interval": 7800}, 1 / 0.0078),
    ],
)
def test_a_rate_is_not_rounded(tmp_path, ecg, write, options, fs):
    assert read_recording(write(tmp_path, ecg, **options)).fs == pytest.approx(fs)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("prolog", ["", "<!-- exported -->\n"])
def test_xml_without_a_declaration_or_an_ending(tmp_path, ecg, encoding, prolog):
    path = specimens.aecg(tmp_path, ecg, encoding, prolog).rename(tmp_path / "export")
    assert_allclose(read_recording(path).signal, ecg, atol=1e-6)


@pytest.mark.parametrize("write", [specimens.aecg, specimens.philips, specimens.muse])
@pytest.mark.parametrize("entity", ['SYSTEM "{}"', '"harmless"'])
def test_xml_that_declares_an_entity_is_refused(tmp_path, ecg, write, entity):
    path, other = write(tmp_path, ecg), saved(tmp_path / "other.txt", "private")
    encoding = "utf-16" if write is specimens.philips else "utf-8"
    head, body = path.read_text(encoding).split("?>", 1)
    body = body.replace('<!DOCTYPE RestingECG SYSTEM "restecg.dtd">', "").replace(PERSON, "&e;")
    declared = f"<!DOCTYPE x [<!ENTITY e {entity.format(other.as_uri())}>]>"
    with pytest.raises(EcgkitError, match="damaged"):
        read_recording(saved(path, f"{head}?>{declared}{body}".encode(encoding)))


@pytest.mark.parametrize("write", CLINICAL)
@pytest.mark.parametrize("share", [0.03, 0.5, 0.9])
def test_a_truncated_file_gets_one_message(tmp_path, ecg, capfd, caplog, write, share):
    path = write(tmp_path, ecg)
    if write is specimens.dicom:  # Its last part is an averaged beat, which is not needed.
        share *= 0.6
    saved(path, path.read_bytes()[: int(share * path.stat().st_size) | 1])
    assert main(["classify", str(path)]) == 2
    out, err = capfd.readouterr()
    assert (out, err.count("\n"), caplog.text) == ("", 1, "")
    assert "truncated" in err
    assert PERSON not in err


def test_a_wrong_checksum_is_an_error_only_if_it_is_surely_the_samples(tmp_path, ecg):
    whole = (path := specimens.scp(tmp_path, ecg)).read_bytes()
    found = read_recording(saved(path, whole.replace(PERSON.encode(), b"X" * len(PERSON))))
    assert "checksum is wrong" in found.warnings[0]
    with pytest.raises(EcgkitError, match="damaged"):
        read_recording(saved(path, whole[:-99] + b"\x55" + whole[-98:]))


def test_a_holter_with_a_lead_off_and_fewer_samples_than_it_claims(tmp_path, ecg):
    samples = np.c_[microvolts(-ecg), microvolts(ecg)][:900]
    samples[100:200, 1] = -32768
    found = read_recording(specimens.ishne(tmp_path, ecg, samples))
    assert_allclose(found.signal, np.r_[ecg[:100], np.full(100, np.nan), ecg[200:900]], atol=1e-6)
    assert "900 of the 1,000" in found.warnings[0]


def test_a_second_recording_is_not_dropped_silently(tmp_path, ecg):
    path = specimens.muse(tmp_path, ecg)
    found = read_recording(saved(path, path.read_text().replace("Median", "Rhythm")))
    assert "only the first was read" in found.warnings[0]


def test_a_version_that_the_library_does_not_know(tmp_path, ecg):
    path = specimens.philips(tmp_path, ecg)
    saved(path, path.read_text("utf-16").replace("1.04", "9.99").encode("utf-16"))
    with pytest.raises(EcgkitError, match=r"version.*Philips format.*CSV or EDF"):
        read_recording(path)


@pytest.mark.parametrize("write", CLINICAL)
def test_without_the_extra_the_message_gives_the_command(tmp_path, ecg, monkeypatch, write):
    path = write(tmp_path, ecg)
    for name in ("ecgdatakit", "bioread"):
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(EcgkitError, match=r'pip install "\.\[formats\]"'):
        read_recording(path)


@pytest.mark.slow
@pytest.mark.parametrize("write", CLINICAL[:-1])
def test_no_output_tells_who_the_patient_is(tmp_path, ecg, capfd, write):
    path = write(tmp_path, np.tile(ecg, 3))
    outputs = {flag: tmp_path / f"labels.{flag}" for flag in ("out", "wfdb", "edf", "report")}
    assert main(["classify", str(path), *(f"--{flag}={to}" for flag, to in outputs.items())]) == 0
    said = "".join([*capfd.readouterr(), *(one.read_text("latin-1") for one in outputs.values())])
    assert "Read 'II' at 250 Hz" in said
    assert not any(secret in said for secret in (PERSON, BORN, "1957-", "-1957"))

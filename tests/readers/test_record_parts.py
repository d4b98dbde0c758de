"""A WFDB record that lacks one of its files, or has it under other capitals."""

import shutil
import tempfile
from pathlib import Path

import pytest

from ecgkit import EcgkitError
from ecgkit.beats import reference_beats
from ecgkit.data import load_record
from ecgkit.data.source import locate
from ecgkit.readers import read_recording
from ecgkit.readers.peaks import read_peaks


@pytest.fixture
def put(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def copy(*names):
        for name in names:
            shutil.copyfile(locate("mitdb", [name[:3]]) / name.lower().replace("qrs", "atr"), name)

    return copy


@pytest.mark.parametrize("record", ["100", "107", "109", "119", "207", "232"])
@pytest.mark.parametrize(
    ("given", "opened", "wanted"),
    [
        ([".dat"], ".dat", ".hea"),
        ([".dat"], "", ".hea"),
        ([".hea"], ".hea", ".dat"),
        ([".atr"], ".atr", r".hea and .*\.dat"),
        ([".dat", ".atr"], ".atr", ".hea"),
        ([".hea", ".atr"], ".atr", ".dat"),
    ],
)
def test_half_of_a_record_is_asked_for_its_other_file(put, record, given, opened, wanted):
    put(*(record + ending for ending in given))
    with pytest.raises(EcgkitError, match=f"{record}{wanted}.*upload them together"):
        read_recording(record + opened)


def test_other_annotations_point_to_their_header(put):
    put("100.qrs", "100.hea")
    with pytest.raises(EcgkitError, match=r"Open 100\.hea"):
        read_recording("100.qrs")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_text_that_ends_in_dat_keeps_its_own_message(tmp_path, encoding):
    (tmp_path / "a.dat").write_text("ecg\n" + "0.1\n0.2\n" * 500, encoding)
    with pytest.raises(EcgkitError, match="--fs"):
        read_recording(tmp_path / "a.dat")


def test_annotations_are_found_in_any_case(put):
    put("100.hea", "100.dat", "100.ATR")
    found = read_peaks("100.hea", "atr", read_recording("100.hea"))
    assert found.tolist() == reference_beats(load_record("100"))[0].tolist()


@pytest.mark.parametrize(("odd", "other"), [("100.DAT", "100.hea"), ("100.HEA", "100.dat")])
def test_a_part_in_other_capitals_is_named(put, odd, other):
    put(odd, other)
    if Path(odd.lower()).exists():
        pytest.skip("this disk ignores capitals")
    with pytest.raises(EcgkitError, match=f"Rename {odd}"):
        read_recording(other)


def test_a_failing_temporary_folder_is_not_called_damage(put, monkeypatch):
    put("100.dat")
    Path("100.hea").write_text("100 2 360 0\n100.dat 212 200\n100.dat 212 200\n")
    monkeypatch.setattr(tempfile, "tempdir", "absent")
    with pytest.raises(EcgkitError, match="temporary folder"):
        read_recording("100.hea")

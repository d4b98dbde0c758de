"""Annotations as `rdann` prints them."""

import numpy as np
import pytest

from ecgkit import EcgkitError
from ecgkit.analysis import score
from ecgkit.analysis.uploads import annotation_files, main_file
from ecgkit.experiments.folders import list_records
from ecgkit.experiments.records import Annotated
from ecgkit.readers import Recording, read_peaks, read_recording
from tests.readers import specimens
from tests.readers.specimens import microvolts, rdann_text, rows, saved

SAMPLES, SYMBOLS = [18, 100, 300, 500, 600, 700, 900], '+NAV"N/'
BEATS = [100, 300, 500, 700, 900]
TEXT = rdann_text(SAMPLES, SYMBOLS)


@pytest.fixture
def kaggle(tmp_path, ecg):
    """The layout of Kaggle's copy of MIT-BIH."""
    saved(tmp_path / "100annotations.txt", TEXT)
    body = rows(range(1000), 1024 + microvolts(ecg) // 5, 1024 - microvolts(ecg) // 5, mark=",")
    return saved(tmp_path / "100.csv", f"'sample #','MLII','V5'\n{body}")


@pytest.mark.parametrize(
    "content",
    [
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        TEXT.partition("\n")[2] + "\n\n",
        f"Record 100\n{TEXT}",
        "".join(f"[10:15:0{n / 250:.3f} 05/03/2024] {n:8} N 0 0 0\n" for n in BEATS),
    ],
)
def test_a_listing_as_people_save_it(tmp_path, content):
    saved(tmp_path / "rec.txt", content)
    assert read_peaks(tmp_path / "rec", "txt", Recording(np.zeros(1000), 250)).tolist() == BEATS


def test_score_takes_it_by_its_path_or_its_ending(kaggle):
    other = saved(kaggle.with_name("mine.txt"), rdann_text(BEATS, "NANN/"))
    for reference in ("txt", kaggle.with_name("100annotations.txt")):
        table = score(kaggle, reference, other, fs=250).table()
        assert table.loc[["any beat", "S", "V"], "Se"].tolist() == [100, 100, 0]


def test_it_is_the_labels_of_a_folders_record_and_of_an_upload(kaggle):
    [(name, files)] = list_records(str(kaggle.parent), "atr").items()
    recording, peaks, symbols = Annotated(name, None, files, "", 250).read()
    assert (name, recording.lead, peaks.tolist(), "".join(symbols)) == (
        "100",
        "MLII",
        BEATS,
        "NAVN/",
    )
    uploaded = {one.name: one.read_bytes() for one in kaggle.parent.iterdir()}
    assert (main_file(uploaded), annotation_files(uploaded)) == ("100.csv", ["100annotations.txt"])


def test_a_folder_takes_the_other_formats_where_they_have_labels(tmp_path, ecg):
    specimens.packed_csv(tmp_path, ecg)
    for name in ("rec.labels.csv", "b.dcm", "b.labels.csv", "model.h5", "notes.xml", "a.tar.gz"):
        saved(tmp_path / name, "")
    found = {name: one.path.name for name, one in list_records(str(tmp_path), "atr").items()}
    assert found == {"b": "b.dcm", "rec": "rec.csv.gz"}


@pytest.mark.parametrize(
    ("content", "fs", "cause"),
    [
        (TEXT, 360, "give 250 Hz, but the recording was read at 360"),
        (TEXT[:-14], 250, "line 8: this is no annotation"),
        (TEXT.replace("  18 ", " 1x8 "), 250, "line 2: this is no annotation"),
        (TEXT.replace(" 700 ", " 100 "), 250, "sample 100 does not fit the time"),
    ],
)
def test_a_wrong_listing_is_refused(tmp_path, content, fs, cause):
    saved(tmp_path / "rec.txt", content)
    with pytest.raises(EcgkitError, match=cause):
        read_peaks(tmp_path / "rec", "txt", Recording(np.zeros(1000), fs))


def test_a_listing_is_no_recording_and_a_table_is_no_listing(kaggle, read):
    with pytest.raises(EcgkitError, match="lists annotations, not samples"):
        read_recording(kaggle.with_name("100annotations.txt"), fs=250)
    assert read([f"0:{n / 250:06.3f} {n * 37 % 99} 1 0 0 0" for n in range(999)]).fs == 250

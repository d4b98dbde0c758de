import os
import shutil

import numpy as np
import pytest
import wfdb

from ecgkit import EcgkitError
from ecgkit.beats import load_beats
from ecgkit.beats.sources import GivenLead, Lead
from ecgkit.data import load_record
from ecgkit.data.source import locate
from ecgkit.experiments.corpus import list_data, read_corpus
from ecgkit.experiments.folds import make_folds
from ecgkit.experiments.records import records_of
from ecgkit.workbench import Settings, register_features

pytestmark = pytest.mark.slow

QUICK = Settings(model="linear", per_class=40)


def index_of(settings):
    return read_corpus(list_data(settings.as_protocol()))


@pytest.mark.parametrize("fs", [128, 250, 360, 500, 1000, 199.9])
def test_a_window_holds_the_same_time_at_every_rate(fs):
    signal, peaks = np.sin(2 * np.pi * np.arange(20 * fs) / fs), np.rint(np.array([5, 9, 14]) * fs)
    beats = GivenLead(Lead(signal, fs, peaks)).beats(QUICK.but(filter="none").cut)
    assert (beats.time[0], beats.x.shape[1]) == (-100 / 360, 280)
    assert np.allclose(beats.x, np.sin(2 * np.pi * (peaks[:, None] / fs + beats.time)), atol=0.02)
    assert np.allclose(beats.rr[1, :2], [4, 5], atol=0.01)


def test_a_record_gives_the_same_beats_from_the_cache_and_from_its_file():
    for record in records_of("mitdb", "", QUICK)[2:15:11]:  # 102 has no MLII; 114 has it second.
        read, peaks, _ = record.read()
        own = GivenLead(Lead(read.signal, read.fs, peaks)).beats(QUICK.cut)
        assert np.allclose(own.x, load_beats(record.name, filter="baseline").x, atol=1e-5)


def test_csv_with_labels_gives_what_wfdb_gives(write_records, bench):
    folders = write_records(), write_records(folder="sheets", kind="csv")
    one, other = (bench.run(QUICK.but(train_data=folder, features="rhythm")) for folder in folders)
    assert one.data == "own"
    assert one.predictions().equals(other.predictions())
    assert len(one.by_record) == 6


def test_training_on_one_database_scores_only_the_other(tiny, bench):
    run = bench.run(tiny.but(test_data="svdb", records=(*tiny.records, "820", "822")))
    assert (run.settings.protocol, list(run.by_record)) == ("external", ["820", "822"])
    assert (bench.looks("svdb"), bench.ds2_looks) == (1, 0)
    assert run.settings.but(test_data="", records=()).protocol == "validation"


def test_bad_records_are_listed_with_their_cause_and_the_rest_run(write_records, bench):
    folder = write_records()
    (folder / "804.atr").unlink()
    (folder / "820.dat").write_bytes(b"\0" * 100)
    (folder / "822.dat").write_bytes(bytes((folder / "822.dat").stat().st_size))
    np.savetxt(folder / "bare.csv", load_record("800", "svdb").signal[:5000])
    (folder / "bare_labels.csv").write_text("sample;label\n100;N\n200;V\n300;N\n400;N\n")
    run = bench.run(QUICK.but(train_data=folder, protocol="intra"))
    causes = {"804": "no labels", "820": "truncated", "822": "flat", "bare": "no sampling rate"}
    assert run.skipped.keys() == causes.keys()
    assert all(words in run.skipped[name] for name, words in causes.items())
    assert set(run.by_record) == {"824", "854", "860"}
    assert "Left out 820: " in repr(run)
    again = bench.run(run.settings.but(fs=128))
    assert "bare" not in again.skipped
    assert "No unit is stated, so it is taken to be mV: bare." in again.notes


def test_the_lead_is_chosen_for_each_side(tiny, write_records, bench):
    seen = {}
    register_features("spy", lambda beats: seen.update({beats.records[0]: beats.x}) or beats.rr)
    settings = tiny.but(test_data=write_records(), features="spy")
    bench.run(settings)
    first = dict(seen)
    bench.run(settings.but(test_lead="ECG2"))
    assert np.allclose(seen["820"], -0.5 * first["820"], atol=0.01)
    assert seen["106"] is first["106"]
    with pytest.raises(EcgkitError, match=r"No record is left to score.*ECG1, ECG2"):
        bench.run(settings.but(lead="MLII"))


@pytest.mark.parametrize("by", ["setting", "sheet"])
def test_one_persons_records_share_a_fold_and_count_once(by, write_records, bench):
    settings = QUICK.but(train_data=(folder := write_records()))
    if by == "sheet":
        (folder / "patients.csv").write_text(
            "Record;Patient\n804;Ann\n820.hea;ann\n824;Ann\n822;\n"
        )
    else:
        settings = settings.but(patients=[["804", "820"], [820, 824]])
    corpus = index_of(settings)
    for fold in make_folds(corpus, settings.as_protocol(), 0):
        held = set(fold.test.records)
        assert len(held & {"804", "820", "824"}) in (0, 3)
    run = bench.run(settings)
    assert set(run.patients().index) == {"804", "822", "854", "860"}
    assert run.patients()["beats"].sum() == len(run.labels)


def test_a_scored_person_is_never_trained_on(tmp_path):
    for file in locate("mitdb", ["209"]).glob("209.*"):
        shutil.copyfile(file, tmp_path / file.name)
    copied = index_of(QUICK.but(test_data=tmp_path, records=("106", "209")))
    assert "same person" in copied.skipped["209"]
    assert [one.name for one in copied.beats.sources if not one.files] == ["106"]
    told = QUICK.but(protocol="inter", records=(106, 201, 202), patients=[[201, 202]])
    assert list(index_of(told).skipped) == ["201"]


def test_a_cut_and_relabelled_copy_is_the_same_person_even_with_a_steady_rhythm(write_records):
    train, test = write_records(["800", "820", "854"]), write_records(["800"], "test", "csv")
    heading, *rows = (test / "800.labels.csv").read_text().splitlines()
    (test / "800.labels.csv").write_text("\n".join([heading, *rows[20:80]]).replace("N", "V", 9))
    assert list(index_of(QUICK.but(train_data=train, test_data=test)).skipped) == ["800"]


def test_no_two_records_of_the_databases_pass_for_copies():
    corpus = index_of(QUICK.but(test_data="svdb"))
    assert (len(set(corpus.beats.persons)), corpus.skipped, corpus.notes) == (84, {}, ())


def test_sheets_link_a_person_across_folders_and_inside_them(write_records, tmp_path):
    (tmp_path / "train").mkdir()
    inner, test = write_records(["804", "820"], "train/site"), write_records(["854"], "test")
    (inner / "patients.csv").write_text("record,patient\n804,ann\n")
    (test / "patients.csv").write_text("record,patient\n854,Ann\n")
    assert list(index_of(QUICK.but(train_data=inner.parent, test_data=test)).skipped) == ["804"]


def test_what_can_be_read_but_would_mislead_gets_a_note(write_records, bench):
    folder = write_records(kind="csv")
    for name, change in (("820", [1, 1000]), ("822", [1, 1])):
        rows = np.loadtxt(folder / f"{name}.csv", delimiter=",", skiprows=1) * change
        rows[3000:6000, 1] += np.nan if name == "822" else 0
        np.savetxt(folder / f"{name}.csv", rows, "%.7f", ",", header="time_s,ECG (mV)", comments="")
    lines = [f"{97 * beat},N" for beat in range(1, 100)]
    (folder / "824.labels.csv").write_text("\n".join(["sample,label", *lines]))
    run = bench.run(QUICK.but(train_data=folder))
    assert [note.split()[-1] for note in run.notes] == ["820.", "822.", "824."]
    assert not run.predictions().query("record == '822' and 3000 <= sample < 6000").size


def test_an_edited_record_is_read_again(write_records, bench):
    settings = QUICK.but(train_data=(folder := write_records()))
    before = bench.run(settings)
    marks = wfdb.rdann(str(folder / "820"), "atr")
    wfdb.wrann("820", "atr", marks.sample, ["V"] * len(marks.sample), write_dir=folder)
    os.utime(folder / "820.atr", (1, 1))
    after = bench.run(settings)
    assert (
        after.by_record["820"].support[2] == len(marks.sample) > before.by_record["820"].support[2]
    )


def test_a_signal_file_under_another_name_is_part_of_the_records_stamp(write_records):
    header = (folder := write_records(["820"])) / "820.hea"
    header.write_text(header.read_text().replace("820.dat", "signal.dat"))
    (folder / "820.dat").rename(folder / "signal.dat")
    before = records_of(str(folder), "", QUICK)
    os.utime(folder / "signal.dat", (1, 1))
    assert records_of(str(folder), "", QUICK) != before


def test_records_in_inner_folders_keep_apart(write_records, tmp_path):
    for site in "ab":
        write_records(["820"], site)
    names = [one.name for one in records_of(str(tmp_path), "", QUICK)]
    assert names == ["a/820", "b/820"]


def test_noise_and_shifts_have_their_stated_size(write_records):
    settings = QUICK.but(train_data=write_records(["820"]))
    (record,) = records_of(settings.train_data, "", settings)
    clean = record.lead()
    odd = type(record)(**vars(record) | {"noise": 0.5, "shift_ms": 40}).lead()
    steady = clean.signal - np.convolve(clean.signal, np.ones(256) / 256, "same")
    assert np.std(odd.signal - clean.signal) / np.std(steady) == pytest.approx(0.5, rel=0.25)
    assert 30 < np.abs(odd.peaks - clean.peaks).max() / clean.fs * 1000 <= 44
    assert (np.diff(odd.peaks) > 0).all()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"train_data": "absent"}, "no folder"),
        ({"train_data": "."}, "holds no recording"),
        ({"train_data": ""}, "train_data is empty"),
        ({"train_data": "svdb", "protocol": "inter"}, "needs mitdb's DS1"),
        ({"test_data": "svdb", "protocol": "intra"}, "Leave test_data empty"),
        ({"protocol": "external"}, "Unknown protocol"),
        ({"patients": ["201", "202"]}, "a list of records for each person"),
        ({"patients": [["201", "2O2"]]}, "no record '2O2'"),
        ({"folds": 4, "records": (106, 119, 208)}, "4 folds need as many patients"),
        ({"retimed": 1}, "Set retimed to 0"),
    ],
    ids=str,
)
def test_wrong_data_settings_get_a_cause_and_a_cure(change, message, bench, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(EcgkitError, match=message):
        bench.run(QUICK.but(**change))


def test_a_run_names_the_records_whose_sheets_lose_rows(write_records):
    folder = write_records(kind="csv")
    sheet = min(folder.glob("*labels.csv"))
    headings, first, *rows = sheet.read_text().splitlines()
    sheet.write_text("\n".join([headings, first[:-1] + "x", *rows]))
    notes = index_of(QUICK.but(train_data=folder)).notes
    assert f"Rows labelled x are no beats in WFDB, and were left out: {sheet.name[:3]}." in notes

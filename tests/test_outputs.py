"""One rule for every writer: only an empty file or an earlier output is replaced unasked."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest
import wfdb

from ecgkit import EcgkitError, analysis, classify, proofread, reproduction
from ecgkit.analysis import exports, stored_model
from ecgkit.beats.detector import stored as detector
from ecgkit.cli import main
from ecgkit.cli import reproduce as command
from ecgkit.course import grading
from ecgkit.data import load_record
from ecgkit.data.simulator import storage
from ecgkit.experiments import load_scoreboard
from ecgkit.experiments.report import STORED, load_report
from ecgkit.features.finders import network as finders
from ecgkit.pipelines.stored import MODEL_FILE
from ecgkit.reproduction import everything, pages, scoreboard
from ecgkit.views import write_report
from ecgkit.views.proofreading.curves import CURVES_FILE, save_answer_curves
from ecgkit.views.style import new_figure, to_png
from ecgkit.workbench import load_run, save_run, sweep

OLD = Path(__file__).with_name("workbench")
LABELS = "sample,time_s,label,p_N,p_S,p_V,p_F,p_Q\n"
ROW = "309,0.8583,N,0.9000,0.1000,0.0000,0.0000,0.0000\n"
MARKS = "notebook,exercise,passed,message\na.ipynb,x,true,✓ Correct.\na.ipynb,y,false,Not yet.\n"
TABLE = (
    "run,data,window,filter,scaling,features,model,decomposition,resampling,voting,protocol,seed,"
    "per_class,s_threshold,v_threshold,records,class,beats,Se,Se_low,Se_high,PPV,PPV_low,PPV_high,"
    f"F1,F1_low,F1_high\nrun-551383e9bb93{',1' * 26}\n"
)


@pytest.fixture(scope="module")
def record(tmp_path_factory):
    folder = tmp_path_factory.mktemp("record")
    signal = load_record("119").signal[: 30 * 360, None].astype(float)
    wfdb.wrsamp("mine", 360, ["mV"], ["MLII"], signal, fmt=["16"], write_dir=folder)
    wfdb.wrann("mine", "atr", np.array([309, 503, 977]), [*"NVN"], write_dir=str(folder))
    return folder


@pytest.fixture
def here(record, tmp_path, monkeypatch):
    shutil.copytree(record, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    Path("grid.toml").write_text("[grid]\nseed = [0]\n")
    Path("a.ipynb").write_text("{}")
    return tmp_path


@pytest.fixture
def no_work(monkeypatch):
    """Each command's long work fails the test."""
    work = Mock(side_effect=AssertionError("The work began."))
    for owner, name in [
        *((analysis, "classify"), (analysis, "proofread"), (command, "reproduce")),
        *(
            (scoreboard, "make_scoreboard"),
            (sweep, "_run"),
            (everything, "_run"),
            (grading, "grade"),
        ),
    ]:
        monkeypatch.setattr(owner, name, work)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def writers(record):
    reading, curves = proofread(record / "mine.hea"), load_report(STORED / "ten-answers.json")
    run, model = load_run(OLD / "run_format_1.json"), stored_model.load_model()
    return {
        "report": lambda *path, **how: write_report(reading, *path, **how),
        "answers": reading.save,
        "run": lambda *path, **how: save_run(run, *path, **how),
        "results": curves.save,
        "figure": lambda *path, **how: save_answer_curves(curves.tables, *path, **how),
        "scoreboard": load_scoreboard().save,
        "model": lambda *path, **how: stored_model.save_model(model, *path, **how),
        "detector": lambda *path, **how: detector.save_detector(
            detector.load_detector(), *path, **how
        ),
        "finders": lambda *path, **how: finders.save_finders(
            finders.shipped_finders(), *path, **how
        ),
        "wfdb": reading.save_wfdb,
        "edf": reading.save_edf,
    }


def test_a_writer_replaces_only_an_empty_file_or_its_own_output(writers, here):
    for name, write in writers.items():
        Path(name).touch()
        write(name)
    before = contents(here)
    for name, write in writers.items():
        for other in {*writers, "mine.hea", "grid.toml"} - {name}:
            with pytest.raises(EcgkitError, match="overwrite=True"):
                write(other)
    assert contents(here) == before
    for name, write in writers.items():
        if name in ("wfdb", "edf"):
            with pytest.raises(EcgkitError, match="a person's work"):
                write(name)
        else:
            write(name)
        Path("other").write_text("a thesis")
        write("other", overwrite=True)
        assert Path("other").read_bytes()[:8] == Path(name).read_bytes()[:8]


@pytest.mark.parametrize("name", ["report", "answers", "wfdb", "edf"])
def test_a_writer_never_replaces_its_recording(writers, record, name):
    with pytest.raises(EcgkitError, match="recording itself"):
        writers[name](record / "mine.dat", overwrite=True)


@pytest.mark.parametrize(
    "line",
    [
        *(f"classify mine.hea --{flag}" for flag in ("out", "report", "wfdb", "edf")),
        "classify mine.hea --wfdb new --out",
        "reproduce ssae --json",
        "reproduce all --json",
        "reproduce ten-answers --json new --figure",
        *(f"reproduce {name} --save-model" for name in ("unseen-patients", "detectors", "finders")),
        "scoreboard --out",
        "sweep grid.toml --out",
        "grade . --out",
    ],
)
def test_a_command_refuses_another_file_before_any_work(here, no_work, capsys, line):
    Path("106.hea").write_text("106 2 360 650000\n")
    before = contents(here)
    assert main([*line.split(), "106.hea"]) == 2
    assert "--force" in capsys.readouterr().err
    assert contents(here) == before
    with pytest.raises(AssertionError, match="The work began"):
        main([*line.split(), "106.hea", "--force"])


@pytest.mark.parametrize("name", ["unseen-patients", "detectors", "finders"])
def test_an_experiment_refuses_another_file_before_it_trains(here, name):
    with pytest.raises(EcgkitError, match="overwrite=True"):
        reproduction.reproduce(name, save_model="mine.hea")


@pytest.mark.parametrize("name", ["tables.md", "ssae.json"])
def test_reproduce_all_keeps_other_files_in_its_folder(here, no_work, capsys, name):
    Path(name).write_text("# Results\n\nMy own.\n")
    assert main(["reproduce", "all", "--out", "."]) == 2
    assert f"{name} already exists" in capsys.readouterr().err


def test_a_sweep_keeps_other_files_among_its_models(here, no_work, capsys):
    (name,) = sweep._names(sweep.read_grid("grid.toml"))
    Path(f"{name}.npz").write_text("mine")
    assert main(["sweep", "grid.toml", "--save-models", "."]) == 2
    assert "not a saved model" in capsys.readouterr().err


@pytest.mark.parametrize(
    "line",
    [
        "classify mine.hea --out mine.dat",
        "classify mine --report mine.hea",
        "classify mine.hea --peaks atr --wfdb mine.atr",
        "classify mine.hea --model grid.toml --edf grid.toml",
        "classify mine.hea --answers grid.toml --out ./grid.toml",
        "reproduce ssae --json 106.dat",
        "reproduce all --out . --json ssae.json",
        "scoreboard --out 106.dat",
        "sweep grid.toml --out grid.toml",
        "sweep own.toml --out mine.dat",
        "sweep own.toml --out mine.atr",
        "sweep own.toml --out Patients.csv",
        "grade . --out link",
    ],
)
def test_force_never_replaces_an_input(here, no_work, capsys, monkeypatch, line):
    monkeypatch.setenv("ECGKIT_DATA", str(here))
    Path("106.dat").write_text("a record of the database")
    Path("Patients.csv").write_text("record,patient\n")
    Path("own.toml").write_text('[settings]\ntrain_data = "."\n[grid]\nseed = [0]\n')
    shutil.copy(STORED / "ssae.json", here)
    os.link("a.ipynb", "link")
    before = contents(here)
    assert main([*line.split(), "--force"]) == 2
    assert "another input" in capsys.readouterr().err
    assert contents(here) == before


@pytest.mark.parametrize(
    ("kind", "text", "is_ours"),
    [
        (exports.labels_file(), LABELS + ROW, True),
        (exports.labels_file(), (LABELS + ROW).replace("\n", "\r\n"), True),
        (exports.labels_file(), "sample,label\n309,N\n", False),
        (exports.labels_file(), "sample,time_s,label\n309,0.8583,N\n", False),
        (exports.labels_file(), "time_s,ecg\n0,0.1\n", False),
        (exports.labels_file(), LABELS + ROW.replace("N", "V"), False),
        (exports.labels_file(), LABELS + ROW + "500,1.3889,V\n", False),
        (exports.labels_file(), (LABELS + ROW).replace("\n", ",mine\n"), False),
        (grading.MARKS_FILE, MARKS, True),
        (grading.MARKS_FILE, "student,exam,grade\nAda,1,A\n", False),
        (grading.MARKS_FILE, MARKS.replace("\n", ",points\n"), False),
        (grading.MARKS_FILE, MARKS.replace("false", "true"), False),
        (sweep.TABLE_FILE, TABLE, True),
        (sweep.TABLE_FILE, TABLE.replace("\n", ",remark\n"), False),
        (sweep.TABLE_FILE, TABLE + f"mean{',1' * 26}\n", False),
    ],
)
def test_a_table_with_a_persons_work_is_no_earlier_output(tmp_path, kind, text, is_ours):
    (tmp_path / "table").write_bytes(text.encode())
    assert kind.recognises(tmp_path / "table") == is_ours


def test_earlier_outputs_are_told_from_files_like_them(here, writers):
    assert MODEL_FILE.recognises(OLD / "model_format_3.npz")
    np.savez("arrays.npz", header=np.array("{}"), weights0=np.ones(3))
    assert not MODEL_FILE.recognises("arrays.npz")
    assert CURVES_FILE.recognises(Path(__file__).parents[1] / "docs/images/ten_answers.png")
    Path("other.png").write_bytes(to_png(new_figure(size=(9.4, 3.2))[0]))
    assert not CURVES_FILE.recognises("other.png")
    stamp = {"data": "simulated", "size": "quick"}
    Path("tables.md").write_bytes(pages.all_tables(Mock(), stamp, pages.TABLES).encode())
    assert pages.TABLES_FILE.recognises("tables.md")
    shutil.copy(OLD / "run_format_1.json", "run.json")
    writers["run"]("run.json")
    Path("run.json").write_text(json.dumps(json.loads(Path("run.json").read_text()) | {"why": ""}))
    with pytest.raises(EcgkitError, match="not a workbench run"):
        writers["run"]("run.json")


def test_labels_with_answers_are_replaced_only_if_no_answer_is_lost(here):
    plain = ["classify", "mine.hea", "--out", "labels.csv"]
    assert [main(plain), main(plain)] == [0, 0]
    reading = proofread("mine.hea")
    for row in (3, 5):
        reading.answer(reading.beats["sample"][row], "F")
        reading.save(f"{row}.json")
        assert main([*plain, "--answers", f"{row}.json"]) == 0
    before = Path("labels.csv").read_bytes()
    assert [main(plain), main([*plain, "--answers", "3.json"])] == [2, 2]
    assert Path("labels.csv").read_bytes() == before
    assert main([*plain, "--force"]) == 0
    assert Path("labels.csv").read_text() == classify("mine.hea").to_csv()


@pytest.mark.skipif(os.name == "nt", reason="needs the modes of POSIX")
def test_the_spare_copy_of_private_answers_is_private(here):
    reading = proofread("mine.hea")
    reading.answer(reading.next_beat(), "V")
    reading.save("answers")
    Path("answers").chmod(0o600)
    proofread("mine.hea").save("answers")
    assert Path("answers.1").stat().st_mode & 0o777 == 0o600


def test_marks_that_cannot_be_saved_are_printed(here, monkeypatch, capsys):
    monkeypatch.setattr(os, "fsync", Mock(side_effect=OSError("It is full")))
    assert main(["grade", ".", "--out", "marks.csv"]) == 2
    assert "a.ipynb,,false" in capsys.readouterr().out


@pytest.mark.skipif(os.name == "nt", reason="needs ulimit")
def test_a_full_temporary_folder_leaves_the_old_annotations(here):
    np.save("long.npy", load_record("119").signal)
    Path("x.ours").write_bytes(b"good")
    line = 'ulimit -f 2; exec "$0" -B -m ecgkit classify long.npy --fs 360 --wfdb x.ours --force'
    done = subprocess.run(["sh", "-c", line, sys.executable], capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "temporary folder" in done.stderr
    assert Path("x.ours").read_bytes() == b"good"


@pytest.mark.parametrize("kept", [0, 101, 200, -2])
def test_the_simulator_keeps_no_annotations_that_were_cut_short(tmp_path, monkeypatch, kept):
    def cut_short(name, extension, *marks, write_dir, whole=wfdb.wrann, **more):
        whole(name, extension, *marks, write_dir=write_dir, **more)
        path = Path(write_dir, f"{name}.{extension}")
        path.write_bytes(path.read_bytes()[:kept])

    monkeypatch.setattr(wfdb, "wrann", cut_short)
    monkeypatch.setenv("ECGKIT_CACHE", str(tmp_path))
    monkeypatch.setattr(storage, "_spare_folder", lambda: tmp_path / "spare")
    with pytest.raises(EcgkitError, match="only a part"):
        storage.simulated_folder("mitdb", ["100"])
    assert not contents(tmp_path)

import csv
import os
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from itertools import product
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
import wfdb
from joblib.externals.loky import get_reusable_executor

from ecgkit import EcgkitError, classify
from ecgkit._runtime import workers
from ecgkit.beats import aami_class
from ecgkit.cli import main
from ecgkit.evaluation import confusion
from ecgkit.workbench import RunTable, Settings, Workbench, job, load_run
from ecgkit.workbench.grid import read_grid
from ecgkit.workbench.sweep import sweep

pytestmark = pytest.mark.slow

FIXED = Settings(records=(106, 209, 232), protocol="inter", per_class=50, features="rhythm")
GRID = """
[settings]
records = [106, 209, 232]
protocol = "inter"
per_class = 50
features = "rhythm"

[grid]
model = ["linear", "forest"]
seed = [0, 1]
"""
KILLED_IN_THE_THIRD_RUN = """
import os, sys
from ecgkit.cli import main
from ecgkit.workbench import Workbench

run, calls = Workbench.run, iter([False, False, True])
# As abrupt as a kill, with no clean-up, and the same on Windows.
Workbench.run = lambda *given: os._exit(9) if next(calls) else run(*given)
main(sys.argv[1:])
"""


@pytest.fixture
def file(tmp_path):
    (tmp_path / "grid.toml").write_text(GRID)
    return tmp_path / "grid.toml"


@pytest.fixture(scope="module")
def serial(tmp_path_factory):
    file = tmp_path_factory.mktemp("serial") / "grid.toml"
    file.write_text(GRID)
    sweep(file)
    return table_of(file)


def table_of(file):
    return file.with_suffix(".csv").read_text()


def stored_runs(file):
    """Each run's file, and a number that changes if the file is written again."""
    return {path: path.stat().st_ino for path in sorted(file.parent.glob("*.runs/*.json"))}


def test_the_table_has_a_row_for_each_run_and_class(serial):
    rows, bench = list(csv.DictReader(serial.splitlines())), Workbench()
    keys = [(row["seed"], row["model"], row["class"]) for row in rows]
    assert keys == list(product("01", ("linear", "forest"), "NSV"))
    for row in rows[2::3]:
        counts = bench.run(FIXED.but(model=row["model"], seed=int(row["seed"]))).confusion.counts
        assert float(row["PPV"]) == round(100 * counts[2, 2] / counts[:, 2].sum(), 1)
        assert row["records"] == "106+209+232"


def test_a_killed_sweep_resumes_and_repeats_no_finished_run(file, serial, capsys):
    killed = subprocess.run([sys.executable, "-c", KILLED_IN_THE_THIRD_RUN, "sweep", file])
    assert killed.returncode == 9
    kept = stored_runs(file)
    assert len(kept) == 2
    assert table_of(file).splitlines() == serial.splitlines()[:7]
    assert main(["sweep", str(file)]) == 0
    assert "Already finished: 2.\nLooks at DS2: 4." in capsys.readouterr().out
    assert kept.items() < stored_runs(file).items()
    assert table_of(file) == serial


def test_an_edited_grid_and_a_damaged_run_cost_only_what_is_missing(file, serial):
    file.write_text(GRID.replace("[0, 1]", "[0, 0]"))
    sweep(file)
    damaged, _ = stored_runs(file)
    damaged.write_text("{")
    file.write_text(GRID)
    assert "Already finished: 1." in sweep(file)
    assert table_of(file) == serial
    assert load_run(damaged).settings.seed == 0
    file.write_text(GRID.replace("[0, 1]", "[0]"))
    assert "Already finished: 2." in sweep(file)
    assert table_of(file).splitlines() == serial.splitlines()[:7]


def test_a_failed_run_does_not_stop_the_others(file):
    file.write_text(GRID.replace('protocol = "inter"', "") + 'protocol = ["validation", "inter"]')
    with pytest.raises(EcgkitError, match=r"4 of 8 runs failed.*too few of these records"):
        sweep(file)
    assert len(table_of(file).splitlines()) == 1 + 4 * 3


def test_a_worker_on_other_data_is_refused(file, monkeypatch):
    to_json, swapped = job.to_json, {"physionet": "simulated", "simulated": "physionet"}
    monkeypatch.setattr(
        job, "to_json", lambda run: to_json(run).replace(run.data, swapped[run.data])
    )
    with pytest.raises(EcgkitError, match="same kind of ECGKIT_DATA"):
        sweep(file)
    assert not stored_runs(file)


def test_two_jobs_equal_one_and_nothing_is_forked(file, serial):
    forks = []
    if hasattr(os, "register_at_fork"):  # Windows cannot fork.
        os.register_at_fork(before=lambda: forks.append(1))
    try:
        sweep(file, jobs=2)
    finally:
        get_reusable_executor(reuse=True).shutdown()
    assert table_of(file) == serial
    assert not forks


@contextmanager
def two_workers(folder):
    distributed = pytest.importorskip("distributed")
    # Even without a dashboard the scheduler opens a status port, by default a fixed one.
    status = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        protocol="tcp://",
        dashboard_address=None,
        scheduler_kwargs=status,
        local_directory=str(folder),
    ) as cluster:
        yield cluster.scheduler_address
        assert cluster.scheduler.n_tasks > 0


def test_two_dask_workers_equal_the_serial_sweep(file, serial):
    with two_workers(file.parent) as address:
        assert main(["sweep", str(file), "--scheduler", address]) == 0
    assert table_of(file) == serial


def test_an_absent_scheduler_or_dask_gets_a_clear_message(file, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "PATIENCE_SECONDS", 0.2)
    with socket.socket() as refusing:
        refusing.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{refusing.getsockname()[1]}"
        with pytest.raises(EcgkitError, match="No Dask scheduler answers"):
            sweep(file, scheduler=address)
        monkeypatch.setitem(sys.modules, "distributed", None)
        with pytest.raises(EcgkitError, match=r"\[dask\]"):
            sweep(file, scheduler=address)
        with pytest.raises(EcgkitError, match="no scheduler's address"):
            sweep(file, scheduler="")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"seed": [1]}', "not TOML"),
        ("", r"under a line \[grid\]"),
        ("seed = [1]\n[grid]\nper_class = [10]", r"under a line \[grid\]"),
        ("format = 2", "Update ecgkit"),
        ("[grid]\nseed = 1", "needs a list"),
        ("[grid]\nseed = []", "needs a list"),
        ("[grid]\nsede = [1]", "Unknown setting 'sede'"),
        ("[grid]\nmodel = ['linear', 'nope']", "Unknown model 'nope'"),
        ("[grid]\nfilter = [{a = 1}]", "Unknown filter"),
        ("[settings]\nself = 1\n[grid]\nseed = [1]", "Unknown setting 'self'"),
        ("[settings]\nseed = 1\n[grid]\nseed = [1]", "in both"),
        (f"[grid]\nseed = {[1] * 101}\nper_class = {[10] * 100}", "10,100 runs"),
    ],
    ids=lambda text: text[:30],
)
def test_a_bad_grid_is_refused_before_any_run(text, message, file):
    file.write_text(text)
    with pytest.raises(EcgkitError, match=message):
        sweep(file)
    assert list(file.parent.iterdir()) == [file]


def test_a_grid_takes_sets_of_features_and_windows_in_samples(file):
    file.write_text('[grid]\nfeatures = ["raw", ["sodp", "rhythm"]]\nwindow = [[40, 60]]')
    start = Settings(window=(40, 60))
    assert read_grid(file) == [start.but(features="raw"), start.but(features=("rhythm", "sodp"))]


def test_wrong_flags_are_refused_and_no_other_file_is_overwritten(file, capsys):
    for flags, message in (
        (["--out", str(file)], "another input"),
        (["--out", str(file.parent)], "is a folder"),
        (["--jobs", "0"], "1 or more"),
    ):
        assert main(["sweep", str(file), *flags]) == 2
        assert message in capsys.readouterr().err
    assert file.read_text() == GRID


OWN_GRID = """
[settings]
records = [106, 209, 223]
test_data = "mine"
test_lead = "ECG1"
per_class = 50
seeds = 2
priors = "bayes"

[grid]
model = ["linear", "forest"]
"""


@pytest.mark.parametrize("is_on_dask", [False, True])
def test_a_sweep_on_a_folder_saves_its_models_and_joins_the_table(is_on_dask, file, write_records):
    (folder := write_records(["820", "854", "860"])).joinpath("860.atr").unlink()
    file.write_text(OWN_GRID)
    with ExitStack() as stack:
        address = stack.enter_context(two_workers(file.parent)) if is_on_dask else None
        said = sweep(file, scheduler=address, save_models=file.parent / "models")
    assert "Left out 860: It has no labels" in said
    assert RunTable().table()[["sweep", "seeds"]].to_numpy().tolist() == [["grid", 2]] * 2
    for stored in map(load_run, stored_runs(file)):
        model = file.parent / "models" / f"{stored.name}.npz"
        beats = classify(folder / "854.hea", peaks="atr", model=model).beats
        true = aami_class(wfdb.rdann(str(folder / "854"), "atr").symbol)
        true = true[true != ""]
        scored = np.isin(true, list("NSV"))
        ours = confusion(true[scored], beats["label"][scored], "NSV")
        assert np.array_equal(ours.counts, stored.by_record["854"].counts)


def test_a_missing_model_or_a_changed_folder_is_run_again(file, write_records):
    folder, models = write_records(["820", "854"]), file.parent / "models"
    file.write_text(OWN_GRID)
    sweep(file)
    assert "Already finished: 0." in sweep(file, save_models=models)
    next(models.iterdir()).unlink()
    assert "Already finished: 1." in sweep(file, save_models=models)
    (folder / "patients.csv").write_text("record,patient\n820,a\n854,a\n")
    assert "Already finished: 0." in sweep(file)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("grid", "name"),
    [("step = [20, 5]", "curve.svg"), ('sodp = [true, false]\nscaling = ["peak"]', "rows.pdf")],
)
def test_plot_draws_each_class_and_replaces_only_its_own_figure(grid, name, tmp_path, capsys):
    fixed = '[settings]\nsystem = "linear"\nrecords = [106, 119, 208, 209, 223]\nseeds = 2'
    (file := tmp_path / "grid.toml").write_text(f"{fixed}\n[grid]\n{grid}")
    with patch("ecgkit.views.charts.still.draw_panel") as draw:
        assert main(["sweep", str(file), "--plot"]) == 0
    table, panel = pd.read_csv(tmp_path / "grid.csv"), draw.call_args.args[1]
    for line in panel.legend():
        found = table.loc[table["class"] == line.label, "Se"].tolist()
        assert list(line.y[::-1] if "step" in grid else line.x) == found
    assert len(panel.legend()) == 3
    command = ["sweep", str(file), "--plot", str(tmp_path / name)]
    assert main(command) == main(command) == 0
    (tmp_path / name).write_text("my own drawing")
    assert main(command) == main([*command[:3], "figure.jpg"]) == 2
    assert (tmp_path / name).read_text() == "my own drawing"
    assert ".png, .svg or .pdf" in capsys.readouterr().err

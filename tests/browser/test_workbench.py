import io
import shutil

import pandas as pd
import pytest
from playwright.sync_api import expect

from ecgkit.cli import main
from ecgkit.data.source import locate
from ecgkit.workbench import load_run

pytestmark = pytest.mark.slow

SVDB = ("800", "804", "820", "822", "824", "854")
TALLEST = 605  # Pixels of a notebook's output that a window of 720 shows at once.

CELL = """
from ecgkit.workbench import Settings, register_features
from ecgkit.workbench.screen import WorkbenchScreen

register_features("<b>tall</b>", lambda beats: beats.x.max(axis=1))
WorkbenchScreen(Settings(records=(106, 119, 208, 209, 223), per_class=200))
"""
FILES = {
    "run.json": b'"format": 3',
    "table.csv": b"run,data,protocol,class",
    "table.md": b"| Run | Class |",
    "table.tex": b"\\begin{tabular}",
    "methods.txt": b"logistic regression",
    "predictions.csv": b"record,sample,time_s,true,label",
    "repeat_run.py": b"model='linear'",
    "figure.png": b"\x89PNG",
    "figure.svg": b"<svg",
}


def stage(screen, name):
    screen.locator(".ecg-stage", has_text=name).click()


def test_train_export_and_load(run_cells, tmp_path):
    page = run_cells(CELL)
    screen = page.locator(".jp-OutputArea")
    status, model = screen.get_by_role("status"), screen.get_by_label("Model", exact=True)
    expect(status).to_contain_text("Accuracy")

    stage(screen, "Features")
    screen.get_by_label("<b>tall</b>").check()
    stage(screen, "Model")
    model.select_option(label="linear")
    expect(status).to_contain_text("Press Train")
    screen.get_by_role("button", name="Train").click()
    expect(status).to_contain_text("Accuracy")
    screen.get_by_role("button", name="Export").click()
    for name, mark in FILES.items():
        with page.expect_download() as download:
            screen.get_by_role("link", name=name).click()
        assert download.value.suggested_filename == name
        download.value.save_as(tmp_path / name)
        assert mark in (tmp_path / name).read_bytes()
    assert load_run(tmp_path / "run.json").settings.features == ("<b>tall</b>", "rhythm", "sodp")

    (tmp_path / "cut.json").write_text("{")
    for name, said in (("run.json", "same matrix"), ("cut.json", "damaged")) * 2:
        if name == "run.json":
            model.select_option(label="svm")
            expect(status).to_contain_text("Press Train")
        with page.expect_file_chooser() as chooser:
            screen.get_by_role("button", name="Load").click()
        chooser.value.set_files(tmp_path / name)
        expect(status).to_contain_text(said)
        expect(model).to_have_value("linear")


def test_a_study_on_a_folder_with_no_code_typed(run_cells, lab, tmp_path, capsys):
    (folder := lab.root / "clinic").mkdir()
    for name in SVDB:
        for file in locate("svdb", SVDB).glob(f"{name}.*"):
            shutil.copyfile(file, folder / file.name)
    page = run_cells("from ecgkit.workbench.screen import WorkbenchScreen\nWorkbenchScreen()")
    screen = page.locator(".ecg-explorer")
    status = screen.get_by_role("status")

    def press(text, said=None):
        screen.get_by_role("button", name=text, exact=True).click()
        if said:
            expect(status).to_contain_text(said)
        assert screen.bounding_box()["height"] <= TALLEST

    stage(screen, "Data")
    screen.get_by_label("Test on", exact=True).select_option(label="folder clinic")
    expect(screen.locator(".ecg-stage").first).to_contain_text("mitdb → clinic")
    press("Train", "Looks at this test data: 1.")
    stage(screen, "Model")
    screen.get_by_label("Model", exact=True).select_option(label="linear")
    press("Train", "Looks at this test data: 2.")
    press("compare", "Cannot tell with one seed")

    press("runs", "Tick two")
    runs = screen.get_by_role("table", name="Runs")
    runs.get_by_role("button", name="settings").click()
    expect(runs.get_by_role("row").last).to_contain_text("forest on")
    for model in ("forest", "linear"):
        runs.get_by_role("row").filter(has_text="external").filter(has_text=f"{model} on").click()
    press("Compare", "over 6 patients and 3 seeds. Changed: model forest → linear.")

    press("patients", "Click a patient")
    worst = screen.get_by_role("table", name="Patients").get_by_role("row").nth(1)
    patient, _, errors, _ = worst.get_by_role("cell").all_inner_texts()[1:]
    worst.click()
    expect(screen.locator(".ecg-viewer")).to_contain_text(f"Record {patient}")
    expect(screen).to_contain_text(f"Beat 1 of {int(errors):,}.")

    press("Export")
    with page.expect_download() as download:
        screen.get_by_role("link", name="predictions.csv").click()
    ours = pd.read_csv(download.value.path(), dtype={"record": str})
    wrong = ours[ours["true"] != ours["label"]]["record"].value_counts()
    assert (wrong.index[0], wrong.iloc[0]) == (patient, int(errors))
    press("Save model", "--model model-1.npz")
    with page.expect_download() as download:
        screen.get_by_role("link", name="model-1.npz").click()
    download.value.save_as(model := tmp_path / "model.npz")

    record = str(folder / f"{patient}.hea")
    assert main(["classify", record, "--peaks", "atr", "--model", str(model)]) == 0
    theirs = pd.read_csv(io.StringIO(capsys.readouterr().out), index_col="sample")["label"]
    own = ours[ours["record"] == patient]
    assert theirs[own["sample"]].tolist() == own["label"].tolist()
    assert own["label"].nunique() > 1

from playwright.sync_api import expect

from ecgkit.workbench import load_run

CELL = """
from ecgkit.workbench import Settings, register_features
from ecgkit.workbench.screen import WorkbenchScreen

register_features("<b>tall</b>", lambda beats: beats.x.max(axis=1))
WorkbenchScreen(Settings(records=(106, 119, 208, 209, 223), per_class=200))
"""
FILES = {
    "run.json": b'"format": 1',
    "table.csv": b"run,data,protocol,class",
    "repeat_run.py": b"model='linear'",
    "figure.png": b"\x89PNG",
    "figure.svg": b"<svg",
}


def test_train_export_and_load(run_cells, tmp_path):
    page = run_cells(CELL)
    screen = page.locator(".jp-OutputArea")
    status, model = screen.get_by_role("status"), screen.get_by_label("Model")
    expect(status).to_contain_text("Accuracy")

    model.select_option(label="linear")
    screen.get_by_label("<b>tall</b>").check()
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

import numpy as np
import pandas as pd
import pytest
import wfdb
from playwright.sync_api import expect

from ecgkit.beats import reference_beats
from ecgkit.data import load_record
from ecgkit.views.upload import LARGEST_MB
from tests.readers import specimens

pytestmark = pytest.mark.slow

SAMPLES = 30 * 360


def test_upload_give_the_rate_jump_and_download(open_lesson, tmp_path):
    record = load_record("119")
    signal, peaks = record.signal[:SAMPLES], reference_beats(record)[0]
    rows = [f"{n};{value:.3f}".replace(".", ",") for n, value in enumerate(signal)]
    lines = ["Name;Erika Muster", "Nr;<b>EKG</b> (mV)", *rows]
    (tmp_path / "watch.csv").write_text("\n".join(lines), encoding="utf-16")
    wfdb.wrsamp("strap", 360, ["mV"], ["V5"], signal[:, None], fmt=["16"], write_dir=tmp_path)

    page = open_lesson("13_your_own_ecg")
    for source in ("import numpy", "RecordingScreen()"):  # The widget needs only the imports.
        page.locator(".jp-CodeCell .cm-content", has_text=source).click()
        page.keyboard.press("Shift+Enter")
    screen = page.locator(".jp-OutputArea", has=page.get_by_role("button", name="Upload"))
    report = screen.get_by_role("alert")
    expect(report).to_contain_text("example.csv: Read")

    def upload(*names):
        with page.expect_file_chooser() as chooser:
            screen.get_by_role("button", name="Upload").click()
        chooser.value.set_files([tmp_path / name for name in names])

    upload("watch.csv")
    expect(report).to_contain_text("does not state its sampling rate")
    screen.get_by_label("Rate (Hz)").click()
    page.keyboard.type("360\n")
    expect(report).to_contain_text("watch.csv: Read '<b>EKG</b> (mV)' at 360 Hz (given)")
    expect(report).to_contain_text("no diagnosis")
    expect(screen).not_to_contain_text("Muster")
    expect(screen).not_to_contain_text("SIMULATED")

    screen.locator(".ecg-panel").first.locator(".dot.element").last.click()  # The last V beat.
    expect(screen.locator(".ecg-viewer-readout")).to_contain_text("ventricular")
    for name in ("watch_labels.csv", "watch.ecgkit"):
        with page.expect_download() as download:
            screen.get_by_role("link", name=name).click()
        download.value.save_as(tmp_path / name)
    screen.get_by_role("button", name="Make report").click()
    with page.expect_download() as download:
        screen.get_by_role("link", name="watch_report.html").click()
    assert "Heartbeats of watch.csv" in download.value.path().read_text(encoding="utf-8")
    table = pd.read_csv(tmp_path / "watch_labels.csv")
    assert abs(len(table) - (peaks < SAMPLES).sum()) <= 1
    assert wfdb.rdann(str(tmp_path / "watch"), "ecgkit").symbol == table["label"].tolist()

    upload("strap.hea", "strap.dat")
    expect(report).to_contain_text("strap.hea: Read 'V5' at 360 Hz (from the header)")


@pytest.mark.parametrize(
    "cell",
    [
        "from ecgkit.lessons.your_own_ecg import RecordingScreen\nRecordingScreen()",
        "from ecgkit.views import ProofreadingScreen\nProofreadingScreen()",
    ],
    ids=["lesson 13", "lesson 17"],
)
def test_a_large_file_is_read_and_one_past_the_limit_is_refused(run_cells, tmp_path, cell):
    signal = np.resize(load_record("119").signal, 650_000)  # A simulated record is shorter.
    rows = np.c_[np.arange(len(signal)) / 360, signal]
    np.savetxt(tmp_path / "long.csv", rows, "%.6f", ",", header="time,II", comments="")
    np.savetxt(tmp_path / "心电图.csv", signal[:SAMPLES], "%.3f")
    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(LARGEST_MB * 10**6 + 1)
    assert (tmp_path / "long.csv").stat().st_size > 11e6
    page = run_cells(cell)
    screen = page.locator(".jp-OutputArea")

    def upload(name):
        with page.expect_file_chooser() as chooser:
            screen.get_by_role("button", name="Upload").click()
        chooser.value.set_files(tmp_path / name)

    screen.locator(".ecg-upload-note").evaluate(
        "note => new MutationObserver(() => (window.said ??= []).push(note.textContent))"
        ".observe(note, {childList: true})"
    )
    upload("long.csv")
    expect(screen).to_contain_text("long.csv: Read 'II' at 360 Hz")
    assert any(words.startswith("Uploading: 5.0 of") for words in page.evaluate("window.said"))

    upload("huge.csv")
    expect(screen.get_by_text(f"the limit is {LARGEST_MB} MB")).to_be_visible()

    screen.get_by_label("Rate (Hz)").fill("360")  # Before the upload.
    upload("心电图.csv")
    expect(screen).to_contain_text("at 360 Hz (given)")
    expect(screen).not_to_contain_text("the limit is")
    with page.expect_download() as download:
        screen.get_by_role("link", name="心电图").first.click()
    assert download.value.suggested_filename.startswith("心电图")


def test_a_table_and_its_description_may_be_uploaded_one_after_the_other(run_cells, tmp_path):
    table = specimens.bids(tmp_path, load_record("119").signal[:7500])
    page = run_cells("from ecgkit.lessons.your_own_ecg import RecordingScreen\nRecordingScreen()")
    screen = page.locator(".jp-OutputArea")
    for path, said in [
        (table, "does not state its sampling rate"),
        (tmp_path / "sub-01_physio.json", "Read 'cardiac' at 250 Hz"),
    ]:
        with page.expect_file_chooser() as chooser:
            screen.get_by_role("button", name="Upload").click()
        chooser.value.set_files(path)
        expect(screen.get_by_role("alert")).to_contain_text(said)

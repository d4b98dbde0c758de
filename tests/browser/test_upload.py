import pandas as pd
import wfdb
from playwright.sync_api import expect

from ecgkit.beats import reference_beats
from ecgkit.data import load_record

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
    screen.get_by_label("Rate (Hz)").fill("360")
    screen.get_by_role("button", name="Read").click()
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
    table = pd.read_csv(tmp_path / "watch_labels.csv")
    assert abs(len(table) - (peaks < SAMPLES).sum()) <= 1
    assert wfdb.rdann(str(tmp_path / "watch"), "ecgkit").symbol == table["label"].tolist()

    upload("strap.hea", "strap.dat")
    expect(report).to_contain_text("strap.hea: Read 'V5' at 360 Hz (from the header)")

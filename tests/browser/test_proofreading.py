import pandas as pd
from playwright.sync_api import expect

from ecgkit import proofread
from ecgkit.data import load_record
from tools import browser


def test_answer_by_keyboard_and_get_the_same_labels_back(run_cells, tmp_path):
    recording, folder = tmp_path / "strap.csv", tmp_path / "answers"
    folder.mkdir()
    recording.write_text("\n".join(["fs: 360", *map(str, load_record("119").signal[: 90 * 360])]))
    page = run_cells(
        f"from ecgkit.views import ProofreadingScreen\nProofreadingScreen(folder={str(folder)!r})"
    )
    screen = page.locator(".ecg-proofreading")
    said = screen.get_by_role("alert")

    def upload(path):
        with page.expect_file_chooser() as chooser:
            screen.get_by_role("button", name="Upload").click()
        chooser.value.set_files(path)

    def labels():
        screen.get_by_role("button", name="Make label files").click()
        with page.expect_download() as download:
            screen.get_by_role("link", name="strap_labels.csv").click()
        return pd.read_csv(download.value.path())

    upload(recording)
    expect(said).to_contain_text("Question 1:")
    screen.locator(".heatmapcell").first.click(force=True)  # A group: its first beat is framed.
    expect(screen.locator(".ecg-viewer-readout")).to_contain_text("normal")
    for key, question in zip("fFsuxv", (2, 3, 4, 3, 4, 5), strict=True):
        page.keyboard.press(key)
        expect(said).to_contain_text(f"Question {question}:")
    assert page.locator(".jp-CodeCell").count() == 1
    assert screen.bounding_box()["height"] < 605
    before = labels()
    [saved] = folder.iterdir()
    again = proofread(recording, answers=saved)
    assert [answer.label for answer in again.answers] == list("FF-V")
    assert (
        again.beats["label"].tolist()
        == before["label"].tolist()
        != again.first.beats["label"].tolist()
    )

    # As after Binder has ended a session: a new screen, and no file. The browser still has them.
    saved.unlink()
    browser.run_all(page)
    expect(said).to_contain_text("Upload a recording")
    upload(recording)
    expect(said).to_contain_text("Took up 4 answers from this browser")
    pd.testing.assert_frame_equal(labels(), before)

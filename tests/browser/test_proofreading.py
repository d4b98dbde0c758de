import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from ecgkit import proofread
from ecgkit.data import load_record
from tools import browser

pytestmark = pytest.mark.slow

SCREEN = """
import numpy as np
from ecgkit import proofread
from ecgkit.data import load_record
from ecgkit.views import ProofreadingScreen

reading = proofread(load_record("119").signal[: 90 * 360], fs=360)
screen = ProofreadingScreen(reading, folder=folder)

def share(on_a_beat):
    viewer = screen.stage.viewer
    shares = (viewer.strip.times - viewer.start) / viewer.seconds
    others = np.delete(shares, viewer.selected)
    if on_a_beat:
        return others[(others > 0.1) & (others < 0.9)][0]
    seen = shares[(shares > 0) & (shares < 1)]
    return seen[np.diff(seen).argmax() :][:2].mean()

screen
"""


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


@pytest.mark.parametrize("place", ["between two beats", "on another beat"])
def test_the_first_click_only_takes_the_focus(run_cells, tmp_path, place):
    page = run_cells(f"folder = {str(tmp_path)!r}\n{SCREEN}")
    said, keys = page.locator(".ecg-proofreading [role=alert]"), page.locator(".ecg-keys")
    canvas = page.locator(".ecg-viewer canvas")

    def click_the_strip():
        code = f"print(share({place == 'on another beat'}))"
        share, width = float(browser.in_kernel(page, code)), canvas.bounding_box()["width"]
        canvas.click(position={"x": 46 + share * (width - 52), "y": 90})

    def last_answer():
        return browser.in_kernel(page, "print(*reading.answers[-1])").split()

    asked = browser.in_kernel(page, "print(reading.next_beat())")
    expect(keys).to_contain_text("keys are off")
    click_the_strip()
    expect(keys).to_have_text("The keys are on.")
    expect(said).to_contain_text(f"answer is for the beat at {int(asked) / 360:.2f} s")
    page.keyboard.press("v")
    expect(said).to_contain_text("Question 2:")
    assert last_answer() == [asked, "V", "False"]

    click_the_strip()  # Now a click acts, and the prompt says how.
    expect(said).to_contain_text("your own choice" if "another" in place else "add a missed beat")
    promised = float(re.search(r"beat at ([\d.]+) s", said.inner_text())[1])
    page.keyboard.press("s")
    expect(said).to_contain_text("Question 3:")
    assert int(last_answer()[0]) / 360 == pytest.approx(promised, abs=0.006)

    page.get_by_role("button", name="N normal").click()  # The keys stay on, so a click acts.
    expect(said).to_contain_text("Question 4:")
    click_the_strip()
    expect(said).not_to_contain_text("Question 4:")

    page.get_by_label("Rate (Hz)").click()
    expect(keys).to_contain_text("keys are off")

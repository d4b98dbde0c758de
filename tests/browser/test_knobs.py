import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from tools import browser
from tools.knob_cells import knob_cells

pytestmark = pytest.mark.slow

SCORES = re.compile(r"Sensitivity: N \d+\.\d%, S \d+\.\d%, V \d+\.\d%$")
TALLEST = 605  # Pixels of a notebook's output that a window of 720 shows at once.
LINEAR = """
from ecgkit.views import knob_explorer

knobs = knob_explorer("linear", "peak_error_ms", "scaling", "waveform", patients="same")
knobs
"""
GATED = """
import threading, time
from ecgkit._runtime.progress import track
from ecgkit.systems.linear import Linear
from ecgkit.views import knob_explorer

gate, steps = threading.Event(), []

class Gated(Linear):
    def classifier(self):
        for _ in track(range(10**6), "Waiting"):
            if self.step == 5 or gate.is_set():
                return super().classifier()
            steps.append(self.step)
            time.sleep(0.01)

knobs = knob_explorer(Gated(), "step", seeds=1)
knobs
"""


@pytest.fixture(scope="module")
def run_cells(chromium, lab):
    """As in conftest.py, but these many tests share one page."""
    with lab.open(chromium, lab.write("")) as page:

        def run(*cells):
            lab.replace(page, lab.write(*cells))
            browser.run_all(page)
            return page

        yield run


@pytest.mark.parametrize("lesson", knob_cells())
def test_the_lessons_own_knob_changes_the_sensitivities(run_cells, lesson):
    page = run_cells(*knob_cells()[lesson])
    widget = page.locator(".ecg-knobs")
    status = widget.get_by_role("status")
    expect(status).to_have_text(SCORES)
    before = status.inner_text()
    first = widget.locator(".ecg-controls > *").first
    if (handle := first.locator(".noUi-handle")).count():
        is_lowest = float(handle.get_attribute("aria-valuenow")) == 0
        handle.press("End" if is_lowest else "Home")
    else:
        first.locator("input").click()
    expect(status).to_have_text(re.compile(f"^(?!{re.escape(before)}).*{SCORES.pattern}"))
    assert widget.bounding_box()["height"] <= TALLEST
    browser.in_kernel(page, "knobs.close()")  # Or its curve would fill in beside the next test.


def test_a_curve_fills_in_and_leads_to_beats_and_files(run_cells):
    page = run_cells(LINEAR)
    widget = page.locator(".ecg-knobs")
    status = widget.get_by_role("status")
    expect(widget).not_to_contain_text("trainings are done")
    widget.get_by_label("scaling").select_option(label="zscore")
    expect(widget).to_contain_text("Grey: scaling none.")
    expect(widget).not_to_contain_text("trainings are done")
    assert browser.in_kernel(page, "print(len(knobs.table()))") == str(7 * 3 * 3)

    widget.get_by_role("button", name=re.compile("^V: Se")).click()
    expect(widget).to_contain_text(re.compile(r"test beats of class V: [\d,]+ called N"))
    expect(widget.locator(".ecg-viewer canvas").first).to_be_visible()

    widget.get_by_role("button", name="Save the curve").click()
    with page.expect_download() as download:
        widget.get_by_role("link", name="linear-peak_error_ms.csv").click()
    table = pd.read_csv(download.value.path()).query("peak_error_ms == 0 and seed == 0")
    said = ", ".join(f"{row['class']} {row['Se']:.1f}%" for _, row in table.iterrows())
    expect(status).to_contain_text(said)

    widget.get_by_label("waveform").uncheck()
    expect(status).to_contain_text("no feature to read")
    expect(widget.get_by_role("link")).to_have_count(0)


def test_a_slow_point_is_shown_as_missing_and_gives_way_to_a_cell(run_cells):
    page = run_cells(GATED)
    widget = page.locator(".ecg-knobs")
    status, handle = widget.get_by_role("status"), widget.locator(".noUi-handle")
    expect(widget).to_contain_text("1 of 5 trainings are done")
    first = status.inner_text()
    while browser.in_kernel(page, "print(len(steps))") == "0":
        page.wait_for_timeout(1000)
    held = "n = len(steps); time.sleep(0.5); print(len(steps) - n)"
    assert browser.in_kernel(page, held) == "0"

    handle.press("End")
    expect(status).to_contain_text("Training with these settings")
    expect(widget.get_by_role("button", name="S: …")).to_be_disabled()
    for _ in range(2):
        handle.press("ArrowLeft")
    expect(status).to_have_text(first)
    browser.in_kernel(page, "gate.set()")
    expect(widget).not_to_contain_text("trainings are done")

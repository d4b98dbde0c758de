"""A lesson's page after a reload, and after its kernel has gone."""

import pytest
from playwright.sync_api import expect

from tools import browser, tour

pytestmark = pytest.mark.slow

CELLS = (
    """
import time
import numpy as np
from ecgkit.lessons import quiz
from ecgkit.models import RBM
from ecgkit._runtime.progress import track
from ecgkit.views import Explorer, slider, watch_training
from ecgkit.views.charts import Panel, Scene

for _ in track(range(10), "Waiting"):
    time.sleep(0.25)
with watch_training():
    RBM(4, epochs=2).fit(np.random.default_rng(0).random((200, 20)))
""",
    "Explorer({'a': slider('A', 1, 0, 9)}, dict, lambda _: Scene([Panel([])]))",
    "quiz(4)",
)
KERNEL = f"{browser.SESSION}.session.kernel"
ENDINGS = {
    "restart": f"{browser.SESSION}.restartKernel()",
    "shutdown": f"{browser.SESSION}.shutdown()",
    # As Binder does with an idle kernel, without telling the page.
    "culled": f"jupyterapp.serviceManager.kernels.shutdown({KERNEL}.id)",
    "crash": f"void {KERNEL}.requestExecute({{code: 'import os; os._exit(1)'}})",
}


def reload(page):
    browser.command(page, "docmanager:save")
    page.reload()
    page.wait_for_function(f"{browser.SESSION}?.session?.kernel?.status === 'idle'")


def on_show(page, selector):
    return page.locator(f".jp-OutputArea {selector} >> visible=true")


def lines(page):
    return on_show(page, "p:has-text('run the lesson again')")


def test_without_its_kernel_each_widget_is_a_still_picture_and_one_line(run_cells):
    page = run_cells(*CELLS)
    expect(lines(page)).to_have_count(0)
    expect(on_show(page, "img")).to_have_count(0)
    page.evaluate(ENDINGS["restart"])
    reload(page)
    expect(lines(page)).to_have_count(3)
    expect(on_show(page, "img")).to_have_count(2)  # A quiz has no picture.
    expect(on_show(page, ":text('Error displaying')")).to_have_count(0)

    browser.run_all(page)
    expect(on_show(page, ".noUi-handle")).to_have_count(1)
    expect(lines(page)).to_have_count(0)


def test_a_lesson_that_was_run_in_part_shows_each_picture_once(open_lesson):
    page = open_lesson("00_start_here")  # JupyterLab does not trust it, and drops its styles.
    page.get_by_text("first_slider()").click()
    page.keyboard.press("Shift+Enter")
    expect(page.get_by_text("Labels changed")).to_be_visible()
    page.evaluate(ENDINGS["restart"])
    reload(page)
    first = page.locator(".jp-CodeCell", has_text="first_slider()")
    expect(first.get_by_text("run the lesson again")).to_be_visible()
    expect(first.locator("img >> visible=true")).to_have_count(1)
    expect(first).not_to_contain_text("Error displaying")


@pytest.mark.parametrize("ending", ENDINGS)
def test_an_open_page_says_that_its_kernel_has_gone_and_locks_the_controls(run_cells, ending):
    page = run_cells(*CELLS)
    page.evaluate(ENDINGS[ending])
    expect(lines(page)).to_have_count(3)
    expect(page.locator(".noUi-target")).to_have_css("pointer-events", "none")
    expect(on_show(page, ".ecg-explorer .ecg-panel")).to_have_count(1)
    icon = "box => getComputedStyle(box, '::before').display"
    assert page.locator(".ecg-explorer").evaluate(icon) == "none"


def test_with_its_kernel_the_figures_match_the_slider_after_a_reload(run_cells):
    page = run_cells("from ecgkit.lessons.start_here import first_slider\nw = first_slider()\nw")
    handle, readout = page.locator(".noUi-handle"), page.locator(".widget-readout")
    for _ in range(2):
        handle.press("ArrowRight")
    expect(readout).to_have_text("× 5")
    reload(page)
    expect(readout).to_have_text("× 5")
    expect(lines(page)).to_have_count(0)

    # The kernel is busy while the slider moves, and must then catch up with its last place.
    busy = "{code: 'import time; time.sleep(3)'}"
    page.evaluate(f"void {KERNEL}.requestExecute({busy})")
    for _ in range(5):
        handle.press("ArrowRight")
    expect(readout).to_have_text("× 200")
    shown = "w._describe(w._decide(200, w.controls['recording'].value))"
    expect(page.locator(".ecg-explorer")).to_contain_text(
        browser.in_kernel(page, f"print({shown})")
    )
    assert "cell 0: Weight of rare beats" in tour.tour(page)

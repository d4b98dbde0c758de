"""The ECG viewer under a real mouse and keyboard, on a made-up signal whose truth is known."""

import io
import re

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from playwright.sync_api import expect

from ecgkit.views import COLOURS
from tools import browser

pytestmark = pytest.mark.slow

# A spike of 2 mV in the middle of each second. Beats 3, 103, 203… are V.
SPIKES = """
import time
from dataclasses import replace
from pathlib import Path
import numpy as np
from ecgkit.views import EcgViewer, Strip

def spikes(count, **changes):
    beat = np.maximum(0, 2 - np.abs(np.arange(250) - 125) / 5).astype("f4")
    is_v = np.arange(count) % 100 == 3
    beats = {"peaks": 125 + 250 * np.arange(count), "labels": np.where(is_v, "V", "N")}
    chances = {"N": 0.9 - 0.7 * is_v, "V": 0.1 + 0.7 * is_v}
    return Strip({"II": np.tile(beat, count)}, 250, chances=chances, **beats, **changes)

strip = spikes(1800, title="<b>II</b>", texts=["<i>note</i>"] * 1800, simulated=True)
viewer = EcgViewer(strip)
viewer
"""
LEFT, RIGHT, PLOT, OVERVIEW = 46, 6, 90, 180


class Screen:
    def __init__(self, page, index=0):
        self.page, self.root = page, page.locator(".ecg-viewer").nth(index)
        self.canvas, self.readout = self.root.locator("canvas"), self.root.locator("[aria-live]")

    def at(self, share, y=PLOT):
        self.root.scroll_into_view_if_needed()
        box = self.canvas.bounding_box()
        return box["x"] + LEFT + share * (box["width"] - LEFT - RIGHT), box["y"] + y

    def drag(self, start, end):
        self.page.mouse.move(*self.at(start))
        self.page.mouse.down()
        self.page.mouse.move(*self.at(end), steps=8)
        self.page.mouse.up()

    def says(self, text):
        expect(self.readout).to_contain_text(text)

    def press(self, keys, said):
        for key in keys.split():
            self.page.keyboard.press(key)
        self.says(said)

    def python(self, code, prints=""):
        # The window is reported on a timer, and the page's timers fire in order.
        self.page.evaluate("new Promise(done => setTimeout(done, 150))")
        assert browser.in_kernel(self.page, code) == prints

    def places(self, colour, rows, within=0.25):
        """The middle of each run of columns that hold this colour, as a share of the width."""
        self.page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")
        pixels = imread(io.BytesIO(self.canvas.screenshot()))[rows, LEFT:-RIGHT, :3]
        has = (np.abs(pixels - to_rgb(colour)).max(axis=2) < within).any(axis=0)
        has = np.convolve(has, np.ones(9), "same") > 0  # Joins a spike's two flanks.
        edges = np.flatnonzero(np.diff(np.r_[0, has, 0]))
        return edges.reshape(-1, 2).mean(axis=1) / len(has)

    def shows_spikes(self, shares, ink="black"):
        assert self.places(ink, slice(50, 60), 0.45) == pytest.approx(shares, abs=0.004)


@pytest.fixture
def errors():
    raised = []
    yield raised
    assert raised == []


def test_mouse_keys_and_caliper(run_cells, errors):
    page = run_cells(SPIKES, "1")
    page.on("pageerror", lambda error: errors.append(error.stack))
    screen = Screen(page)
    screen.says("0.0 to 8.0 s")
    expect(screen.root).to_contain_text("SIMULATED DATA<b>II</b>")
    assert screen.root.bounding_box()["height"] == 235
    screen.shows_spikes((np.arange(8) + 0.5) / 8)
    assert screen.places(COLOURS["V"], slice(7, 11)) == pytest.approx([3.5 / 8], abs=0.01)
    assert len(screen.places(COLOURS["V"], slice(173, 177))) in (17, 18)  # One is behind the frame.

    page.mouse.move(*screen.at(3.5 / 8))
    tip = screen.root.get_by_role("tooltip")
    expect(tip).to_have_text("V (ventricular) at 3.50 s N 20%, V 80% <i>note</i> RR 1000 ms")
    page.mouse.wheel(0, 40)  # This student is only scrolling past.
    screen.python("print(viewer.seconds)", "8.0")
    page.mouse.move(*screen.at(0))
    page.keyboard.down("Control")
    page.mouse.wheel(0, -500 * np.log(2))
    page.keyboard.up("Control")
    screen.says("0.0 to 4.0 s")

    screen.drag(0.75, 0.125)
    screen.says("2.5 to 6.5 s")
    page.mouse.move(*screen.at(0))
    page.mouse.wheel(0, 500 * np.log(2))
    screen.says("2.5 to 10.5 s")
    page.mouse.click(*screen.at(0.25))
    screen.says("Selected: N (normal) at 4.50 s · N 90%, V 10%")
    screen.python("print(round(viewer.start, 1), viewer.selected)", "2.5 4")

    screen.press("Home ArrowRight", "1.0 to 9.0 s")
    screen.press("Shift+ArrowLeft", "Selected: V (ventricular) at 3.50 s")
    screen.press("c", "Caliper: 1000 ms (60/min), 0.00 mV")
    screen.press("ArrowRight " * 5, "Caliper: 1060 ms (57/min), −2.00 mV")
    screen.press("Escape Escape End", "1792.0 to 1800.0 s")
    screen.press("+ +", "1794.2 to 1797.8 s")
    screen.press("- - Home a b d d x m", "0.0 to 8.0 s")  # JupyterLab would edit the notebook.
    expect(screen.readout).to_have_text("0.0 to 8.0 s.")
    expect(page.locator(".jp-CodeCell")).to_have_count(2)

    screen.python("viewer.start, viewer.seconds = 10, 1")
    screen.says("10.00 to 11.00 s")
    page.keyboard.down("Shift")
    screen.drag(0.2, 0.5)
    page.keyboard.up("Shift")
    screen.says("Caliper: 300 ms (200/min), 2.00 mV")

    next_v = screen.root.get_by_role("button", name="Next V beat, of 18")
    for modifiers, second in (([], 103), ([], 203), (["Shift"], 103)):
        next_v.click(modifiers=modifiers)
        screen.says(f"{second}.00 to {second + 1}.00 s")
        screen.says(f"Selected: V (ventricular) at {second}.50 s")
    page.mouse.click(*screen.at(0.5, OVERVIEW))
    screen.says(re.compile(r"^(89[6-9]|90[0-2])\.\d+ to"))

    screen.python("viewer.show(strip, move=True)")
    screen.says("0.0 to 8.0 s")
    touch = page.context.new_cdp_session(page)
    for kind, shares in (("Start", (0.4, 0.6)), ("Move", (0.3, 0.7)), ("End", ())):
        points = [dict(zip("xy", screen.at(share), strict=True)) for share in shares]
        touch.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    screen.says("2.0 to 6.0 s")


def test_python_themes_a_busy_kernel_and_a_whole_day(run_cells, errors, tmp_path):
    page = run_cells(SPIKES, "viewer")
    page.on("pageerror", lambda error: errors.append(error.stack))
    screen, twin = Screen(page), Screen(page, 1)
    screen.canvas.focus()
    screen.press("ArrowRight", "1.0 to 9.0 s")
    twin.says("1.0 to 9.0 s")
    screen.python("viewer.show(replace(strip, lit=np.arange(1800) == 5, shades=[(2, 3, 'x')]))")
    expect(screen.root.get_by_role("button", name="Next lit beat, of 1")).to_be_visible()
    screen.says("1.0 to 9.0 s")
    halo = screen.places("#ffe9a0", slice(22, 25), 0.08)
    assert halo == pytest.approx([4.5 / 8], abs=0.004)
    shade = screen.places("#dfdee4", slice(22, 25), 0.025)
    assert shade == pytest.approx([1.5 / 8], abs=0.004)

    flag = tmp_path / "go on"
    wait = f"while not Path({str(flag)!r}).exists(): time.sleep(0.05)"
    page.evaluate(f"code => {{ {browser.SESSION}.session.kernel.requestExecute({{code}}) }}", wait)
    screen.press("End", "1792.0 to 1800.0 s")
    screen.shows_spikes((np.arange(8) + 0.5) / 8)
    flag.touch()

    screen.python("viewer.show(spikes(86400, title='II for a day', start=3600, seconds=4))")
    screen.says("1:00:00.0 to 1:00:04.0")
    screen.shows_spikes((np.arange(4) + 0.5) / 4)
    screen.press("End", "23:59:56.0 to 24:00:00.0")
    expect(screen.readout).not_to_contain_text("Waiting")
    screen.shows_spikes((np.arange(4) + 0.5) / 4)

    screen.python("x = strip.leads['II'][:1000].copy(); x[250:500] = np.nan")
    screen.python("viewer.show(Strip({'II': x}, 250, 'II with a gap', origin=60))")
    screen.says("60.0 to 64.0 s")
    screen.shows_spikes([0.125, 0.625, 0.875])
    browser.command(page, "apputils:change-theme", theme="JupyterLab Dark")
    try:
        expect(screen.root).to_have_css("background-color", "rgb(17, 17, 17)")
        expect(page.locator("body")).to_have_attribute("data-jp-theme-light", "false")
        expect(page.locator("#jupyterlab-splash")).to_have_count(0)
        screen.shows_spikes([0.125, 0.625, 0.875], ink="white")
    finally:  # The server keeps the theme for later tests.
        browser.command(page, "apputils:change-theme", theme="JupyterLab Light")
        expect(page.locator("body")).to_have_attribute("data-jp-theme-light", "true")

    browser.command(page, "notebook:move-cursor-down")
    browser.command(page, "notebook:clear-cell-output")
    expect(page.locator(".ecg-viewer")).to_have_count(1)
    screen.python("viewer.layout.display = 'none'; viewer.seconds = 2")
    expect(screen.root).to_be_hidden()
    screen.python("viewer.layout.display = 'block'")
    screen.says("60.0 to 62.0 s")
    screen.shows_spikes([0.25])
    screen.python("viewer.close()")
    expect(page.locator(".ecg-viewer")).to_have_count(0)


def test_a_viewer_that_was_out_of_sight_follows_the_theme(run_cells):
    page = run_cells(SPIKES, *["print('.\\n' * 30)"] * 3)
    screen = Screen(page)
    has_white_ink = """canvas => {
        const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
        const white = (_, at) => at % 4 === 0 && Math.min(...data.subarray(at, at + 4)) > 200;
        return data.filter(white).length > 300 && data.filter(white).length < data.length / 40;
    }"""
    screen.canvas.scroll_into_view_if_needed()
    page.locator(".jp-Cell").last.scroll_into_view_if_needed()
    expect(screen.canvas).not_to_be_in_viewport()
    # As when the new style reaches a cell only after the theme's name has changed.
    screen.root.evaluate("root => { root.style.color = '#fff'; root.style.background = '#111' }")
    screen.canvas.scroll_into_view_if_needed()
    page.wait_for_function(has_white_ink, arg=screen.canvas.element_handle(), timeout=20_000)


def test_the_caliper_outlasts_new_labels_but_not_another_record_of_the_same_length(run_cells):
    screen = Screen(run_cells(SPIKES))
    screen.root.get_by_role("button", name="Caliper").click()
    screen.says("Caliper")
    screen.python("viewer.show(spikes(1800, title='The same signal'))")
    expect(screen.root).to_contain_text("The same signal")
    screen.says("Caliper")
    screen.python("viewer.show(replace(strip, leads={'II': -strip.leads['II']}, title='Another'))")
    expect(screen.root).to_contain_text("Another")
    expect(screen.readout).not_to_contain_text("Caliper")

"""How smoothly the ECG viewer follows the hand, in Chromium on a real JupyterLab."""

import math
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from playwright.sync_api import Page

from bench.timing import on_every_core, verdict
from tools import browser

TARGET, MOVES = 30, 120
WHEEL_SPEED = 0.002  # The viewer's: the window grows by e to the power of this, for each pixel.
COPIES = {"30 minutes": 1, "24 hours": 48}
CELL = """
import numpy as np
from ecgkit.data import load_record
from ecgkit.views import EcgViewer, Strip

one, copies = Strip.of(load_record("208")), {copies}
peaks = (one.peaks + one.length * np.arange(copies)[:, None]).ravel()
leads = {{name: np.tile(signal, copies) for name, signal in one.leads.items()}}
viewer = EcgViewer(Strip(leads, one.fs, peaks=peaks, labels=np.tile(one.labels, copies)))
viewer
"""
# Each drawing starts by clearing the canvas. Several between two frames count as one.
COUNT_FRAMES = """canvas => {
    const pen = canvas.getContext("2d");
    let isDrawn = false;
    pen.clearRect = (...area) => {
        isDrawn = true;
        CanvasRenderingContext2D.prototype.clearRect.apply(pen, area);
    };
    const look = () => {
        if (isDrawn) window.drawnAt?.push(performance.now());
        isDrawn = false;
        requestAnimationFrame(look);
    };
    look();
}"""


def _drag(page: Page, x: float, y: float) -> None:
    page.mouse.move(x + 300, y)
    page.mouse.down()
    page.mouse.move(x - 300, y, steps=MOVES)
    page.mouse.up()


def _zoom(page: Page, x: float, y: float, factor: float) -> None:
    """Chromium turns the wheel itself: Playwright would wait two frames after each notch."""
    pixels = math.log(factor) / WHEEL_SPEED
    session = page.context.new_cdp_session(page)
    wheel = {"x": x, "y": y, "speed": round(pixels / 2), "gestureSourceType": "mouse"}
    for way in (-1, 1):
        session.send("Input.synthesizeScrollGesture", wheel | {"yDistance": way * pixels})
    session.detach()


def _rate(page: Page, seconds: float, gesture: Callable[[], None]) -> str:
    browser.in_kernel(page, f"viewer.start, viewer.seconds = 600, {seconds}")
    page.wait_for_timeout(500)
    page.evaluate("window.drawnAt = []")
    gesture()
    times = page.evaluate("window.drawnAt")
    rate = 1000 * (len(times) - 1) / (times[-1] - times[0]) if len(times) > 10 else 0
    return f"{rate:4.0f} frames a second {verdict(rate >= TARGET, str(TARGET))}"


def viewer() -> Iterator[str]:
    """The ECG viewer: frames that were really redrawn, during a drag and a turn of the wheel"""
    with (
        on_every_core(),
        tempfile.TemporaryDirectory() as home,
        browser.jupyter_lab(Path(home)) as lab,
        browser.chromium() as chromium,
    ):
        for name, copies in COPIES.items():
            with lab.open(chromium, lab.write(CELL.format(copies=copies))) as page:
                browser.run_all(page)
                canvas, whole = page.locator(".ecg-viewer canvas"), 1800 * copies
                canvas.click()
                canvas.evaluate(COUNT_FRAMES)
                box = canvas.bounding_box()
                middle = page, box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
                for what, seconds, gesture in (
                    ("pan 8 s", 8, partial(_drag, *middle)),
                    ("pan half of it", whole / 2, partial(_drag, *middle)),
                    ("zoom from 2 s to all", 2, partial(_zoom, *middle, whole / 2)),
                ):
                    yield f"{name + ', ' + what:34}{_rate(page, seconds, gesture)}"

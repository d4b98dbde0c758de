"""What a student waits for, timed in Chromium on a real JupyterLab."""

import os
import tempfile
import time
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, Locator, Page

from bench.lessons import chosen
from bench.mirror import Mirror
from bench.timing import on_every_core, verdict
from ecgkit.data import catalog, source
from tools import browser

STRIP_SECONDS, WIDGET_SECONDS, RATE = 10, 60, 50_000
FIRST_LESSON_MS, OTHER_LESSONS_MS, MOVES = 50, 100, 9
INSTANT = ".ecg-controls > :is(.widget-slider, .widget-dropdown, .widget-checkbox):not(.ecg-waits)"


@contextmanager
def classroom(
    environment: Mapping[str, str] | None = None,
) -> Iterator[tuple[browser.Lab, Browser]]:
    """A student's browser has cores of its own, so these are not held to one."""
    with (
        on_every_core(),
        tempfile.TemporaryDirectory() as home,
        browser.jupyter_lab(Path(home), environment) as lab,
        browser.chromium() as chromium,
    ):
        yield lab, chromium


def start() -> Iterator[str]:
    """Lesson 00 from an empty cache and a mirror held to 50 kB/s a connection"""
    with tempfile.TemporaryDirectory() as folder:
        served = Path(folder, "mitdb", catalog.VERSION)
        served.parent.mkdir()
        served.symlink_to(source.real_folder("mitdb", catalog.record_names()))
        with Mirror(Path(folder), RATE) as mirror:
            settings = {"ECGKIT_MIRROR": mirror.url, "ECGKIT_CACHE": f"{folder}/cache"}
            environment = {**os.environ, "ECGKIT_DATA": "", **settings}
            with classroom(environment) as (lab, chromium), lab.open(chromium) as page:
                page.get_by_text("first_slider()").click()
                started = time.perf_counter()
                page.keyboard.press("Shift+Enter")
                for what, shown, target in (
                    ("a real strip", ".ecg-viewer canvas", STRIP_SECONDS),
                    ("sensitivities on real data", "text=Sensitivity: N", WIDGET_SECONDS),
                ):
                    page.wait_for_selector(shown)
                    seconds = time.perf_counter() - started
                    yield f"{what:28}{seconds:5.1f} s {verdict(seconds <= target, f'{target} s')}"


def _time_control(page: Page, widget: Locator, control: Locator) -> list[float]:
    handles = [widget.element_handle(), control.element_handle()]
    script = "([widget, control, turn]) => window.timeMove(widget, control, turn)"
    times = [page.evaluate(script, [*handles, turn]) for turn in range(MOVES)]
    return [milliseconds for milliseconds in times if milliseconds]


def time_page(page: Page, target: int) -> Iterator[str]:
    """Move every control on the page that does not retrain."""
    page.add_script_tag(path=Path(__file__).with_name("latency.js"))
    for widget in page.locator(".ecg-explorer:not(.ecg-knobs)").all():
        widget.scroll_into_view_if_needed()
        for control in widget.locator(INSTANT).all():
            if not control.is_visible():
                continue
            # Not the drawn text: JupyterLab may not have drawn a cell that it just scrolled to.
            name = "".join(control.locator("label").all_text_contents()).strip("\u200b\n ")
            if times := _time_control(page, widget, control):
                middle = median(times)
                judged = verdict(middle <= target, f"{target} ms")
                yield f"  {name:32}median {middle:4.0f} ms, slowest {max(times):4.0f} ms {judged}"
            else:
                yield f"  {name:32}no move changed the page {verdict(False, f'{target} ms')}"


def widgets(numbers: Collection[str]) -> Iterator[str]:
    """Each control that does not retrain, from the input to the new picture in Chromium"""
    with classroom() as (lab, chromium):
        for path in chosen(numbers):
            with lab.open(chromium, path.stem) as page:
                browser.run_all(page)
                yield path.stem
                is_first = path.name.startswith("00")
                yield from time_page(page, FIRST_LESSON_MS if is_first else OTHER_LESSONS_MS)

"""Make the README's film and pictures, on the real data: python tools/film.py"""

import io
import re
import tempfile
from pathlib import Path

import nbformat
from browser import Lab, chromium, jupyter_lab, run_all
from PIL import Image
from playwright.sync_api import Browser, expect

from ecgkit._runtime.files import atomic_path
from ecgkit.course.handout import write_handout

ROOT = Path(__file__).parents[1]
IMAGES = ROOT / "docs/images"
KEYS = ["ArrowRight"] * 7 + ["ArrowLeft"] * 12 + ["ArrowRight"] * 4


def opened(shot: bytes) -> Image.Image:
    return Image.open(io.BytesIO(shot)).convert("RGB")


def save(picture: Image.Image, name: str) -> None:
    with atomic_path(IMAGES / name) as partial:
        picture.save(partial, "png", optimize=True)


def first_slider(lab: Lab, browser: Browser) -> None:
    with lab.open(browser) as page:
        page.get_by_text("first_slider()").click()
        page.keyboard.press("Shift+Enter")
        page.wait_for_selector("text=Sensitivity: N")
        page.wait_for_timeout(3000)
        widget = page.locator(".ecg-explorer")
        frames = [opened(widget.screenshot())]
        for key in KEYS:
            widget.locator(".noUi-handle").press(key)
            page.wait_for_timeout(600)
            frames.append(opened(widget.screenshot()))
    palette = frames[7].quantize(255, Image.Quantize.FASTOCTREE)  # One in which beats are lit.
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    with atomic_path(IMAGES / "first_slider.gif") as partial:
        first.save(partial, "gif", save_all=True, append_images=rest, duration=450, loop=0)


def widget(lab: Lab, browser: Browser, name: str, code: str) -> None:
    with lab.open(browser, lab.write(code)) as page:
        page.set_viewport_size({"width": 1280, "height": 1000})
        shown = run_all(page)[-1]
        expect(shown).to_contain_text("Sensitivity: N", timeout=120_000)
        page.wait_for_timeout(3000)
        save(opened(shown.screenshot()), name)


def own_exercise(lab: Lab, browser: Browser) -> None:
    """The example of docs/instructors.md, with a wrong answer."""
    page_text = (ROOT / "docs/instructors.md").read_text("utf-8")
    (lab.root / "mine.py").write_text(re.findall(r"(?s)```python\n(.*?)```", page_text)[0])
    write_handout(str(lab.root / "workshop"), ["01"], exercises=str(lab.root / "mine.py"))
    path = lab.root / "workshop/01_reading_ecg.ipynb"
    notebook = nbformat.read(path, as_version=4)
    task, code = (cell for cell in notebook.cells if cell.id.startswith("own-"))
    code.source = code.source.replace("None  # your code here", "60 / rr.min()")
    notebook.cells = [nbformat.v4.new_code_cell("from ecgkit.lessons import check"), task, code]
    nbformat.write(notebook, path)
    with lab.open(browser, "workshop/01_reading_ecg") as page:
        run_all(page)
        top, bottom = (page.locator(".jp-Cell:visible").nth(at).bounding_box() for at in (1, 2))
        assert top
        assert bottom
        clip = {**top, "height": bottom["y"] + bottom["height"] - top["y"]}
        save(opened(page.screenshot(clip=clip)), "teach.png")


CURVES = """
from ecgkit.course.first_curves import FIRST_CURVES
from ecgkit.views import knob_explorer
curve = FIRST_CURVES["05"]
knob_explorer(curve.system(), curve.knob, **curve.options()).fill()
"""
WORKBENCH = "from ecgkit.workbench.screen import WorkbenchScreen; WorkbenchScreen()"

if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as home,
        jupyter_lab(Path(home)) as lab,
        chromium() as browser,
    ):
        first_slider(lab, browser)
        widget(lab, browser, "learn.png", CURVES)
        own_exercise(lab, browser)
        widget(lab, browser, "research.png", WORKBENCH)

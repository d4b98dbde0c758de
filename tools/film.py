"""Film lesson 00's first screen for the README: python tools/film.py"""

import io
import tempfile
from pathlib import Path

from browser import chromium, jupyter_lab
from PIL import Image

from ecgkit._runtime.files import atomic_path

FILM = Path(__file__).parents[1] / "docs/images/first_slider.gif"
KEYS = ["ArrowRight"] * 7 + ["ArrowLeft"] * 12 + ["ArrowRight"] * 4


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as home,
        jupyter_lab(Path(home)) as lab,
        chromium() as browser,
        lab.open(browser) as page,
    ):
        page.get_by_text("first_slider()").click()
        page.keyboard.press("Shift+Enter")
        page.wait_for_selector("text=Sensitivity: N")
        page.wait_for_timeout(3000)
        widget = page.locator(".ecg-explorer")
        shots = [widget.screenshot()]
        for key in KEYS:
            widget.locator(".noUi-handle").press(key)
            page.wait_for_timeout(600)
            shots.append(widget.screenshot())
    frames = [Image.open(io.BytesIO(shot)).convert("RGB") for shot in shots]
    palette = frames[7].quantize(255, Image.Quantize.FASTOCTREE)  # One in which beats are lit.
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    with atomic_path(FILM) as partial:
        first.save(partial, "gif", save_all=True, append_images=rest, duration=450, loop=0)


if __name__ == "__main__":
    main()

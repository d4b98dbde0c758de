"""Move every control of every widget in a notebook, and check the page against the kernel.

After each move:

- every text and control on the page must read as it does in the kernel;
- a panel or strip whose Matplotlib still has changed must have changed its pixels;
- a changed panel must look like one that is drawn anew from the same data. This finds a single
  frozen mark among others that move.

It finds widgets and controls by itself. `kernel.py` runs in the notebook's kernel, and `page.js`
in the page.
"""

import io
import json
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image
from playwright.sync_api import Page

from tools.browser import in_kernel

HERE = Path(__file__).parent
PATIENCE_SECONDS = 20  # For the page to catch up, once the kernel has finished.
MOST_TRAININGS = 4  # For each widget. Further controls that wait for a button are moved and reset.
STRAY_PIXELS, STRAY_LEVELS = 12, 60  # Two drawings of one figure differ this much, at most.


class Disagreement(AssertionError):
    """The page shows something else than the kernel holds."""


def tour(page: Page) -> list[str]:
    """Go through the widgets of a notebook that has run. Returns the moves that were made."""
    page.set_viewport_size({"width": 1280, "height": 1100})  # A widget, and its twin below it.
    page.add_script_tag(path=HERE / "page.js")
    page.on("filechooser", lambda _: None)
    faults: list[str] = []
    page.on("pageerror", lambda error: faults.append(f"The page raised: {error.stack or error}"))
    in_kernel(page, f"_tour = __import__('runpy').run_path({str(HERE / 'kernel.py')!r})['Probe']()")
    moves = []
    for cell, model in page.evaluate("tour.outputs()"):
        try:
            moves += [f"cell {cell}: {move}" for move in Visit(page, cell, model).move_everything()]
        except Disagreement as fault:
            faults.append(str(fault))
    if not faults and (missed := page.evaluate("tour.missed()")):
        faults.append(f"These controls were never moved: {missed}")
    if faults:
        raise Disagreement("\n".join(dict.fromkeys(faults)))
    return moves


class Visit:
    """One widget, from its first picture to its last control."""

    def __init__(self, page: Page, cell: int, model: str) -> None:
        self.page, self.cell, self.model = page, cell, model
        self.state: dict[str, Any] = {}
        # By figure: the number of its still, and its pixels when it first had that still.
        self.seen: dict[str, tuple[int, np.ndarray]] = {}
        self.trainings = 0

    def move_everything(self) -> list[str]:
        self.check("before any move")
        moves = []
        while control := self.page.evaluate("id => tour.nextControl(id)", self.model):
            moves.append(control["name"])
            before = self.state
            self.move(control, 1)
            self.check(control["name"])
            # A button may change nothing, and a box may set itself back.
            was, now = (state["parts"].get(control["owner"]) for state in (before, self.state))
            if control["kind"] not in ("button", "text") and now == was:
                raise Disagreement(f"{self.place(control['name'])}: the kernel heard no move.")
            if control["waits"]:
                self.apply(control)
        return moves

    def apply(self, control: dict[str, Any]) -> None:
        self.trainings += 1
        if self.trainings <= MOST_TRAININGS:
            self.page.locator(f".tour-{self.model} .mod-primary").first.click()
            self.check(f"{control['name']}, then the button")
        else:
            self.move(control, -1)
            self.check(f"{control['name']}, and back")

    def move(self, control: dict[str, Any], way: int) -> None:
        """With real keys and a real mouse. The way -1 undoes the move of a control that waits."""
        element, kind = self.page.locator(f"[data-tour='{control['key']}']"), control["kind"]
        if kind == "slider" and not control["trains"]:
            track = element.locator("xpath=ancestor::*[contains(@class, 'noUi-base')]")
            box = track.bounding_box() or {}
            element.hover()
            self.page.mouse.down()
            share = 0.1 if control["share"] > 0.5 else 0.9
            self.page.mouse.move(box["x"] + share * box["width"], box["y"], steps=4)
            self.page.mouse.up()
        elif kind == "slider":  # One step, and down if it can, since more is mostly slower.
            element.press("ArrowLeft" if (control["share"] > 0) == (way > 0) else "ArrowRight")
        elif kind == "menu":
            element.select_option(index=(control["index"] + (way > 0)) % control["count"])
        elif kind == "text":
            element.fill(control["other"] if way > 0 else control["text"])
            element.press("Enter")
        else:
            element.click(force=kind == "button")
        self.page.mouse.move(0, 0)
        self.page.evaluate("new Promise(done => setTimeout(done, 120))")  # The viewer's timer.

    def place(self, move: str) -> str:
        return f"Cell {self.cell}, {move}"

    def ask(self, call: str) -> Any:
        printed = in_kernel(self.page, f"_tour.{call}")
        try:
            return json.loads(printed.splitlines()[-1])
        except (ValueError, IndexError):
            raise RuntimeError(f"The kernel said: {printed}") from None

    def check(self, move: str) -> None:
        changed: dict[str, tuple[int, np.ndarray]] = {}

        def compare() -> str | None:
            while self.ask("is_busy()"):
                self.page.wait_for_timeout(300)
            self.state = state = self.ask(f"describe({self.model!r})")
            if state["fault"]:
                return f"the widget failed: {state['fault']}"
            script = "([cell, id, state]) => tour.compare(cell, id, state)"
            if fault := self.page.evaluate(script, [self.cell, self.model, state]):
                return str(fault)
            changed.clear()
            for figure, (title, still) in state["figures"].items():
                last = self.seen.get(figure)
                if (last and last[0] == still) or (pixels := self.pixels(figure)) is None:
                    continue
                if last and np.array_equal(pixels, last[1]):
                    return f"“{title}” kept its pixels, though its data has changed"
                changed[figure] = still, pixels
            return None

        self.insist(compare, move)
        for stage, panels in self.state["stages"].items():
            if moved := [panel for panel in panels if panel in changed]:
                changed |= self.compare_with_twin(stage, moved, move)
        self.seen |= changed

    def compare_with_twin(self, stage: str, panels: list[str], move: str) -> dict[str, Any]:
        twins, settled = self.ask(f"add_twin({stage!r})"), {}

        def compare() -> str | None:
            for panel in panels:
                own, new = self.pixels(panel), self.pixels(twins[panel], over=panel)
                title, still = self.state["figures"][panel]
                if own is None or new is None or own.shape != new.shape:
                    return f"“{title}” cannot be drawn anew"
                wrong = (np.abs(own.astype(int) - new).max(axis=2) > STRAY_LEVELS).sum()
                if wrong > STRAY_PIXELS:
                    return f"“{title}” differs from a new drawing of its data in {wrong} pixels"
                settled[panel] = still, own
            return None

        self.insist(compare, move)
        self.ask(f"remove_twin({stage!r})")
        return settled

    def insist(self, compare: Callable[[], str | None], move: str) -> None:
        deadline = None
        while fault := compare():
            deadline = deadline or time.monotonic() + PATIENCE_SECONDS
            if time.monotonic() > deadline:
                path = Path("build", "widgets", f"fault-{self.model[:6]}.png")
                self.page.screenshot(path=path)
                raise Disagreement(f"{self.place(move)}: {fault}. See {path}.")
            self.page.wait_for_timeout(150)

    def pixels(self, figure: str, over: str | None = None) -> np.ndarray | None:
        """None if it is not on show. A twin is first shifted to the same part of a pixel."""
        box = self.page.evaluate("([id, over]) => tour.box(id, over)", [figure, over])
        if box is None:
            return None
        return np.asarray(Image.open(io.BytesIO(self.page.screenshot(clip=box))).convert("RGB"))

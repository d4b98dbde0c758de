"""Where scenes are shown: live panels, the ECG viewer, and the way from a click to its beats."""

import html
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib.figure import Figure

from ecgkit.data import load_record
from ecgkit.data.catalog import database_of
from ecgkit.errors import EcgkitError
from ecgkit.views.charts.live import LivePanel
from ecgkit.views.charts.marks import Found
from ecgkit.views.charts.scene import Scene
from ecgkit.views.charts.still import draw_scene
from ecgkit.views.outputs import with_still
from ecgkit.views.style import to_png
from ecgkit.views.viewer import EcgViewer, Strip

SECONDS = 6
FOUND_HEIGHT = 205
STYLE = """<style>
.ecg-panel .axislabel {
  font-size: 12px !important;
  fill: var(--jp-ui-font-color1, #222) !important;
}
.ecg-panel .tick line { stroke: var(--bq-axis-tick-short-stroke) !important; }
.ecg-panel .heatmapcell, .ecg-panel .dot.element { cursor: pointer; }
.ecg-panel .heatmapcell:hover { stroke: var(--jp-brand-color1, #1976d2) !important; }
.ecg-panel .line { stroke-linecap: round; }
.ecg-panel .line[style*="dasharray: 10"] { stroke-dasharray: 6 5 !important; }
.ecg-panel .line[style*="dasharray: 2"] { stroke-dasharray: 1 4 !important; }
.ecg-panel .line[style*="dasharray: 10, 5, 2"] { stroke-dasharray: 6 4 1 4 !important; }
.ecg-panel .curve, .ecg-panel .label { pointer-events: none; }
</style>"""


class Stage(widgets.VBox):
    """Shows one scene after another, by changing what is already on the page.

    Attributes
    ----------
    viewer : the viewer of the scene's own strip, if it has one.
    tray : steps through the beats behind a click, if the scene has something to click.
    """

    def __init__(
        self, scene: Scene | None = None, on_click: Callable[[Found], None] | None = None
    ) -> None:
        self.scene, self._on_click = Scene(), on_click
        self.viewer: EcgViewer | None = None
        self.tray: BeatTray | None = None
        self._row = widgets.HBox()
        self._style = widgets.HTML(STYLE, layout={"display": "none"})
        super().__init__()
        if scene:
            self.show(scene)

    @property
    def panels(self) -> tuple[LivePanel, ...]:
        """The live panels, from left to right."""
        return tuple(self._row.children)

    def show(self, scene: Scene) -> None:
        """Show this scene in place of the last."""
        if scene.strip:
            if self.viewer is None:
                self.viewer = EcgViewer(scene.strip)
            else:
                self.viewer.show(scene.strip)
        panels = list(self.panels[: len(scene.panels)])
        panels += [LivePanel(self._open) for _ in scene.panels[len(panels) :]]
        lines = 1 + any(panel.legend() for panel in scene.panels)
        for live, panel in zip(panels, scene.panels, strict=True):
            live.show(panel, scene.height, lines)
        self._row.children = panels
        if groups := {} if self._on_click else scene.groups():
            self.tray = self.tray or BeatTray()
            self.tray.offer(groups, scene.opened)
        parts = self._style, scene.strip and self.viewer, self._row, groups and self.tray
        self.children, self.scene = [part for part in parts if part], scene

    def still(self) -> Figure:
        """What the stage shows now."""
        viewer = self.tray.viewer if self.tray and self.tray in self.children else None
        return draw_scene(self.scene, viewer.strip if viewer else None)

    def _open(self, found: Found, place: int) -> None:
        if self._on_click:
            self._on_click(found)
        elif found.records is None and self.viewer and self.scene.strip:
            sample = found.samples[found.rows()[place]]
            self.viewer.show(_around(self.scene.strip, sample, self.viewer.seconds), move=True)
        elif self.tray:
            self.tray.visit(found.title, place)

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        return with_still(self, to_png(self.still()))


class BeatTray(widgets.VBox):
    """Steps through a group of beats, each in its strip. Its menu does what a click does.

    `read` gives a record's strip; by default that of a database's record.
    """

    def __init__(
        self, read: Callable[[str], Strip] | None = None, hint: str = "Or click in the figure."
    ) -> None:
        self.viewer: EcgViewer | None = None
        self._groups: dict[str, Found] = {}
        self._rows, self._place = np.empty(0, int), 0
        self._shown: tuple[str, int] | None = None
        self._read = lru_cache(maxsize=3)(read or _read)
        self.menu = widgets.Dropdown(
            description="Show beats", style={"description_width": "initial"}
        )
        self.back, self.forward = self._stepper("‹ Previous", -1), self._stepper("Next ›", 1)
        self.note = widgets.HTML()
        self._bar = widgets.HBox([self.menu, self.back, self.forward, self.note])
        super().__init__([self._bar])
        self._hint = hint
        self._say(self._hint)
        self._is_opening = False
        self.menu.observe(self._chosen, "value")

    def _stepper(self, text: str, step: int) -> Any:
        layout = {"width": "95px", "flex": "none"}
        button = widgets.Button(description=text, disabled=True, layout=layout)
        button.on_click(lambda _: self._go(self._place + step))
        return button

    def offer(self, groups: dict[str, Found], opened: str | None) -> None:
        """Take a new scene's groups. The beat in view stays there, so that dragging stays quick."""
        title, is_new, self._groups = self.menu.value, not self._groups, groups
        if tuple(groups) != self.menu.options:
            self._is_opening = True
            self.menu.options = tuple(groups)
            self.menu.value = title = title if title in groups else None
            self._is_opening = False
        if is_new and opened:
            self.visit(opened, 0)
        elif title is None:
            self._rows = np.empty(0, int)
            self._say(self._hint)
        else:
            self._recount(groups[title])

    def forget(self) -> None:
        """Close the viewer, since the strips have changed."""
        self._read.cache_clear()
        self._shown, self.children, self.menu.value = None, [self._bar], None

    def visit(self, title: str, place: int) -> None:
        """Show the beat at this place of a group."""
        self._is_opening = True
        self.menu.value = title
        self._is_opening = False
        self._rows = self._groups[title].rows()
        self._go(place)

    def _chosen(self, change: Any) -> None:
        if not self._is_opening and change["new"]:
            self.visit(change["new"], 0)

    def _recount(self, found: Found) -> None:
        self._rows = found.rows()
        record, sample = self._shown or ("", -1)
        same = np.flatnonzero(found.samples[self._rows] == sample)
        same = same[np.asarray(found.records)[self._rows[same]] == record]
        if len(same):
            self._place = int(same[0])
            self._say(f"Beat {self._place + 1:,} of {len(self._rows):,}.")
        else:
            self._place = -1
            self._say(f"Now {len(self._rows):,} beats. The one below is not among them.")

    def _go(self, place: int) -> None:
        if len(self._rows) == 0:
            self._shown, self.children = None, [self._bar]
            self._say("There is no such beat.")
            return
        found, self._place = self._groups[self.menu.value], place % len(self._rows)
        row = self._rows[self._place]
        self._shown = record, sample = str(np.asarray(found.records)[row]), int(found.samples[row])
        try:
            whole = self._read(record)
        except EcgkitError as error:
            self._say(f"⚠ {error}")
            return
        strip = replace(_around(whole, sample, SECONDS), height=FOUND_HEIGHT)
        if self.viewer is None:
            self.viewer = EcgViewer(strip)
        else:
            self.viewer.show(strip, move=True)
        self.children = [self._bar, self.viewer]
        self._say(f"Beat {self._place + 1:,} of {len(self._rows):,}.")

    def _say(self, text: str) -> None:
        self.note.value = f'<span aria-live="polite">{html.escape(text)}</span>'
        self.back.disabled = self.forward.disabled = len(self._rows) == 0


def _read(record: str) -> Strip:
    return Strip.of(load_record(record, database_of(record)))


def _around(strip: Strip, sample: int, seconds: float) -> Strip:
    has_beats = strip.peaks is not None and len(strip.peaks) > 0
    nearest = int(np.abs(np.subtract(strip.peaks, sample)).argmin()) if has_beats else None
    start = strip.origin + max(0, sample / strip.fs - seconds / 2)
    return replace(strip, start=start, seconds=seconds, selected=nearest)

"""The tour's half in the kernel: it says what the page should show."""

import json
import re
import threading
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ecgkit.errors import EcgkitError
from ecgkit.views import EcgViewer
from ecgkit.views.charts import Panel
from ecgkit.views.charts.live import LivePanel
from ecgkit.views.charts.stage import Stage
from ecgkit.views.charts.still import draw_panel
from ecgkit.views.knobs.filling import kernel
from ecgkit.views.table import TableWidget
from ecgkit.views.viewer.still import draw_still

# A still must change this much before the page has to: the two are not drawn alike.
FEWEST_PIXELS, FEWEST_LEVELS = 20, 60


def _widget(model: str) -> Any:
    return widgets.widget_serialization["from_json"](f"IPY_MODEL_{model}", None)


def _tree(widget: Any) -> Iterator[Any]:
    widget.add_class(f"tour-{widget.model_id}")
    yield widget
    for child in getattr(widget, "children", ()):
        yield from _tree(child)


def _children(box: Any) -> list[str]:
    return [child.model_id for child in box.children]


def _expected(widget: Any) -> dict[str, Any]:
    """What `page.js` should read off this widget."""
    if isinstance(widget, widgets.HTML):
        return {"html": re.sub(r'href="data:[^"]*"', "", widget.value)}  # Downloads are large.
    if isinstance(widget, widgets.SelectionSlider):
        option = widget.options[widget.index]  # `label` stays empty until the first move.
        return {"readout": str(option[0] if isinstance(option, tuple) else option)}
    if isinstance(widget, widgets.IntSlider | widgets.FloatSlider):
        return {"number": widget.value}
    if isinstance(widget, widgets.Dropdown | widgets.RadioButtons | widgets.ToggleButtons):
        return {"index": -1 if widget.index is None else widget.index}
    if isinstance(widget, widgets.Checkbox):
        return {"checked": widget.value}
    if isinstance(widget, widgets.Button):
        return {"label": widget.description, "disabled": widget.disabled}
    if isinstance(widget, TableWidget):
        return {"chosen": sorted(widget.chosen)}
    if isinstance(widget, EcgViewer) and widget.strip:
        start, seconds = widget.strip.window(widget.start, widget.seconds)
        window = [start, start + seconds]
        return {
            "title": widget.strip.title,
            "window": window,
            "framed": widget.selected is not None,
        }
    if isinstance(value := getattr(widget, "value", None), str | int | float):
        return {"typed": str(value)} if hasattr(widget, "continuous_update") else {}
    return {}


def _draw_panel(panel: Panel, figure: Figure) -> None:
    draw_panel(figure.subplots(), panel)


class Probe:
    """Each method prints one line of JSON."""

    def __init__(self) -> None:
        kernel().fills = False  # A curve that fills in by itself would never hold still.
        # By figure: what it was last drawn from, how often its still has changed, and that still.
        self._stills: dict[str, tuple[tuple[Any, ...], int, np.ndarray]] = {}

    def is_busy(self) -> None:
        """A request of its own, so that a thread's last drawing is done before `describe` runs."""
        print(json.dumps(any(one.name == "ecgkit widget" for one in threading.enumerate())))

    def describe(self, model: str) -> None:
        tree, figures, stages = list(_tree(_widget(model))), {}, {}
        for one in tree:
            if isinstance(one, Stage):
                stages[one.model_id] = [live.model_id for live in one.panels]
                for live, panel in zip(one.panels, one.scene.panels, strict=True):
                    number = self._still(live, (panel,), partial(_draw_panel, panel))
                    figures[live.model_id] = panel.title, number
            elif isinstance(one, EcgViewer) and one.strip:
                view = {name: getattr(one, name) for name in ("start", "seconds", "selected")}
                draw = partial(draw_still, strip=replace(one.strip, **view))
                number = self._still(one, (one.strip, *view.values()), draw)
                figures[one.model_id] = one.strip.title, number
            elif isinstance(one, widgets.Image):
                figures[one.model_id] = "the picture", hash(bytes(one.value)) % 2**31
        error = getattr(tree[0], "error", None)
        fault = None if error is None or isinstance(error, EcgkitError) else repr(error)
        parts = {one.model_id: _expected(one) for one in tree}
        boxes = {one.model_id: _children(one) for one in tree if isinstance(one, widgets.Box)}
        state = {
            "fault": fault,
            "parts": parts,
            "boxes": boxes,
            "figures": figures,
            "stages": stages,
        }
        print(json.dumps(state))

    def _still(self, widget: Any, data: tuple[Any, ...], draw: Callable[[Figure], Any]) -> int:
        known, number, last = self._stills.get(widget.model_id, ((), 0, None))
        if last is not None and all(one is other for one, other in zip(known, data, strict=True)):
            return number
        canvas = FigureCanvasAgg(Figure((5, 2.6), dpi=70))
        draw(canvas.figure)
        canvas.draw()
        still = np.array(canvas.buffer_rgba(), dtype=int)
        if last is None or (np.abs(still - last).max(axis=2) > FEWEST_LEVELS).sum() > FEWEST_PIXELS:
            number, last = number + 1, still
        self._stills[widget.model_id] = data, number, last
        return number

    def add_twin(self, model: str) -> None:
        """Draw a stage's panels anew, below it."""
        stage = _widget(model)
        twin = Stage(replace(stage.scene, strip=None), on_click=lambda _: None)
        list(_tree(twin))
        stage.children = (*stage.children, twin)
        pairs: Iterator[tuple[LivePanel, LivePanel]] = zip(stage.panels, twin.panels, strict=True)
        print(json.dumps({live.model_id: new.model_id for live, new in pairs}))

    def remove_twin(self, model: str) -> None:
        stage = _widget(model)
        stage.children = stage.children[:-1]
        print("null")

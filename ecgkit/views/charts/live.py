"""A panel as a bqplot figure that stays, and is sent only what has changed."""

import html
import io
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib import colormaps
from PIL import Image

from ecgkit.views.charts.marks import Cells, Found, Lines, Mark, Picture, Points, Shapes, Texts
from ecgkit.views.charts.scene import FittedAxis, Panel
from ecgkit.views.style import FADED, INK, PAPER

with warnings.catch_warnings():  # bqplot declares its traits in a way that traitlets frowns on.
    warnings.simplefilter("ignore", DeprecationWarning)
    import bqplot

THEMED = {
    PAPER: "var(--jp-layout-color0, #fff)",
    INK: "var(--jp-ui-font-color1, #222)",
    FADED: "#999999",
}
SYMBOLS = {"o": "circle", "^": "triangle-up", "s": "square", "D": "diamond", "X": "cross"}
GLYPHS = {"o": "●", "^": "▲", "s": "■", "D": "◆", "X": "✚"}
DASHES = {"solid": "━", "dashed": "╍╍", "dotted": "┅┅", "dashdot": "╸·╸"}
ALIGNMENTS = {"left": "start", "center": "middle", "right": "end"}
KINDS = {
    Lines: bqplot.Lines,
    Shapes: partial(bqplot.Lines, close_path=True, fill="inside", stroke_width=0),
    Points: partial(bqplot.Scatter, enable_hover=False),
    Texts: partial(bqplot.Label, default_size=12, font_weight="normal", apply_clip=False),
    Picture: bqplot.Image,
    Cells: partial(bqplot.GridHeatMap, stroke=None, enable_hover=False),
}
# Colab has an older bqplot, whose axes need this too.
UPRIGHT = {"orientation": "vertical"} if "orientation" in bqplot.Axis.class_traits() else {}
LINE_HEIGHT, LETTER_WIDTH = 19, 6.5  # Pixels.


class LivePanel(widgets.VBox):
    """`on_click(found, place)` hears of a click on a cell, or on the point at that place."""

    def __init__(self, on_click: Callable[[Found, int], None]) -> None:
        self._on_click = on_click
        self._marks: list[Mark] = []
        self._scales = {name: bqplot.LinearScale(allow_padding=False) for name in "xy"}
        look = {"grid_lines": "none", "tick_style": {"font-size": "11px"}}
        self._axes = {
            "x": bqplot.Axis(scale=self._scales["x"], label_offset="30px", **look),
            "y": bqplot.Axis(scale=self._scales["y"], side="left", **UPRIGHT, **look),
        }
        self.heading = widgets.HTML(layout={"margin": "0"})
        self.figure = bqplot.Figure(
            axes=list(self._axes.values()),
            padding_y=0,
            min_aspect_ratio=0.01,
            max_aspect_ratio=100,
            display_toolbar=False,
            layout={"width": "100%", "margin": "0", "min_width": "0"},
        )
        super().__init__([self.heading, self.figure], layout={"overflow": "hidden"})
        self.add_class("ecg-panel")

    def show(self, panel: Panel, height: int, heading_lines: int) -> None:
        marks, x, y = panel.fitted()
        # First and alone: bqplot animates other changes, and ends with the labels that they met.
        self._axes["x"].tick_labels, self._axes["y"].tick_labels = _tick_labels(x), _tick_labels(y)
        self.heading.value = _heading(panel, heading_lines)
        ticks = round(14 + LETTER_WIDTH * max([4, *map(len, y.ticks.values())]))
        margin = {"left": ticks + 18 * bool(y.label), "bottom": 22 + 16 * bool(x.label)}
        self.figure.fig_margin = {"top": 7, "right": 14, **margin}
        tall = height - LINE_HEIGHT * heading_lines
        self.figure.layout.height = f"{tall}px"
        wide = tall - margin["bottom"] + margin["left"] + 7
        self.layout.flex = f"0 0 {wide}px" if panel.square else f"{panel.share} 1 0"
        self._show_axis("x", x)
        self._show_axis("y", y, label_offset=f"{ticks}px")
        if [type(mark) for mark in marks] == [type(mark) for mark in self._marks]:
            for live, mark in zip(self.figure.marks, marks, strict=True):
                if isinstance(mark, Picture):
                    _show_picture(live, _png(mark))
                _change(live, **_traits(mark))
        else:
            old, self.figure.marks = self.figure.marks, list(map(self._new, enumerate(marks)))
            for live in old:
                if isinstance(live, bqplot.Image):
                    _close_image(live.image)
                live.close()
        self._marks = marks

    def _show_axis(self, name: str, axis: FittedAxis, **more: Any) -> None:
        first, last = axis.limits
        _change(
            self._scales[name], min=min(first, last), max=max(first, last), reverse=first > last
        )
        ticks = {"tick_values": np.array(list(axis.ticks)), "num_ticks": None if axis.ticks else 0}
        _change(self._axes[name], label=axis.label, **ticks, **more)

    def _new(self, numbered: tuple[int, Mark]) -> Any:
        index, mark = numbered
        scales, traits = dict(self._scales), _traits(mark)
        if isinstance(mark, Picture):
            traits["image"] = widgets.Image(value=_png(mark))
        if isinstance(mark, Cells):
            unseen = bqplot.ColorScale(colors=["transparent"] * 2, min=0, max=1)
            scales = {"column": scales["x"], "row": scales["y"], "color": unseen}
        live = KINDS[type(mark)](scales=scales, **traits)
        if isinstance(mark, Points | Cells):
            live.on_element_click(lambda _, event: self._clicked(self._marks[index], event["data"]))
        return live

    def _clicked(self, mark: Mark, data: Any) -> None:
        if isinstance(mark, Points):
            self._on_click(mark.found, data["index"])
        elif isinstance(mark, Cells):
            # Colab's older bqplot has the second spelling.
            row, column = (data.get(f"{at}Num", data.get(f"{at}_num")) for at in ("row", "column"))
            self._on_click(mark.found[row][column], 0)


def _show_picture(live: Any, png: bytes) -> None:
    """bqplot redraws for another image widget, but not for another value of the same one."""
    if (old := live.image).value != png:
        live.image = widgets.Image(value=png)
        _close_image(old)


def _close_image(image: Any) -> None:
    image.close()
    image.layout.close()


def _tick_labels(axis: FittedAxis) -> dict[float, str]:
    """The browser looks a tick up by its own spelling of the number, which has no ".0"."""
    return {int(at) if at.is_integer() else at: text for at, text in axis.ticks.items()}


def _change(widget: Any, **traits: Any) -> None:
    """Set traits in one message. bqplot would send an equal array again."""
    with widget.hold_sync():
        for name, value in traits.items():
            old = getattr(widget, name)
            if not (
                isinstance(value, np.ndarray)
                and np.array_equal(old, value, value.dtype.kind == "f")
            ):
                setattr(widget, name, value)


def _themed(colour: str) -> str:
    # Colab's ipywidgets 7 takes no CSS variable for a colour.
    return THEMED.get(colour, colour) if widgets.__version__[0] != "7" else colour


def _traits(mark: Mark) -> dict[str, Any]:
    if isinstance(mark, Cells):
        rows, columns = len(mark.found), len(mark.found[0])
        edges = {"row": np.arange(rows + 1) - 0.5, "column": np.arange(columns + 1) - 0.5}
        return {"color": np.zeros((rows, columns)), **edges}
    x, y = np.asarray(mark.x, dtype=np.float32), np.asarray(mark.y, dtype=np.float32)
    if isinstance(mark, Picture):
        return {"x": np.sort(x), "y": np.sort(y)}
    traits: dict[str, Any] = {"x": x, "y": y} if y.size else {"x": np.empty(0), "y": np.empty(0)}
    if isinstance(mark, Shapes):
        colours = np.full(len(np.atleast_2d(y)), mark.colour).tolist()
        opacities = np.full(len(np.atleast_2d(y)), mark.opacity, float).round(3).tolist()
        return traits | {"fill_colors": list(map(_themed, colours)), "fill_opacities": opacities}
    traits["colors"] = [_themed(mark.colour)]
    if isinstance(mark, Texts):
        offsets = {"x_offset": mark.offset[0], "y_offset": -mark.offset[1]}
        texts = np.array(mark.texts, dtype=str)
        return traits | {"text": texts, "align": ALIGNMENTS[mark.align], **offsets}
    area, symbol = round(0.8 * mark.size**2), SYMBOLS[mark.marker] if mark.marker else None
    if isinstance(mark, Points):
        return traits | {
            "marker": symbol,
            "default_size": area,
            "opacities": np.array([mark.opacity]),
        }
    width = mark.width
    if mark.marker == "o" and not width and y.ndim == 1:
        # One line with a gap after every point shows as dots, and is far quicker than markers.
        gaps = np.full(len(y), np.nan, np.float32)
        traits |= {name: np.c_[at, gaps].ravel()[:-1] for name, at in (("x", x), ("y", y))}
        width, symbol = mark.size, None
    return traits | {
        "stroke_width": width,
        "line_style": mark.dash.replace("dashdot", "dash_dotted"),
        "opacities": [mark.opacity] * len(np.atleast_2d(y)),
        "marker": symbol,
        "marker_size": area,
    }


def _png(mark: Picture) -> bytes:
    """The picture with its highest y on top, as bqplot places it on a rising axis."""
    low, high = mark.limits
    pixels = colormaps[mark.colours]((mark.image - low) / ((high - low) or 1), bytes=True)
    pixels = pixels[:: -1 if mark.y[0] < mark.y[1] else 1, :: 1 if mark.x[0] < mark.x[1] else -1]
    buffer = io.BytesIO()
    Image.fromarray(pixels[..., :3]).save(buffer, "png", compress_level=1)
    return buffer.getvalue()


def _heading(panel: Panel, lines: int) -> str:
    keys = []
    for mark in panel.legend():
        colour = mark.colour if isinstance(mark.colour, str) else mark.colour[0]
        line = DASHES[mark.dash] if isinstance(mark, Lines) and mark.width else ""
        glyph = "■" if isinstance(mark, Shapes) else line + GLYPHS.get(mark.marker or "", "")
        keys.append(
            f'<span style="color:{_themed(colour)}">{glyph}</span> {html.escape(mark.label)}'
        )
    look = f"height:{LINE_HEIGHT * lines}px;line-height:{LINE_HEIGHT}px;text-align:center"
    return (
        f'<div style="{look};white-space:nowrap"><b>{html.escape(panel.title)}</b>'
        f'<br><small style="font-size:12px">{" &ensp;".join(keys)}</small></div>'
    )

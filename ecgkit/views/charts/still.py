"""A scene as a Matplotlib figure, for GitHub and the book."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure

from ecgkit.views.charts.marks import Lines, Mark, Picture, Points, Shapes, Texts
from ecgkit.views.charts.scene import Panel, Scene
from ecgkit.views.style import DPI, WIDTH, blank_figure
from ecgkit.views.viewer.still import draw_still
from ecgkit.views.viewer.strip import Strip

POINTS = 72 / DPI  # To a pixel.


def draw_scene(scene: Scene, found: Strip | None = None) -> Figure:
    """The scene, and below it the strip of a beat that was `found`."""
    parts: list[Any] = [part for part in (scene.strip, scene.panels, found) if part]
    heights = [part.height if isinstance(part, Strip) else scene.height + 20 for part in parts]
    figure = blank_figure((WIDTH / DPI, sum(heights) / DPI), scene.simulated)
    rows = figure.subfigures(len(parts), height_ratios=heights, squeeze=False)[:, 0]
    for row, part in zip(rows, parts, strict=True):
        if isinstance(part, Strip):
            draw_still(row, part)
            continue
        shares = [panel.share for panel in part]
        axes = row.subplots(1, len(part), width_ratios=shares, squeeze=False)[0]
        for ax, panel in zip(axes, part, strict=True):
            draw_panel(ax, panel)
    return figure


def draw_panel(ax: Axes, panel: Panel) -> None:
    """Draw one panel, so that a still figure and a widget can share it."""
    marks, x, y = panel.fitted()
    for order, mark in enumerate(marks):
        _draw_mark(ax, mark, order)
    for axis, fitted in ((ax.xaxis, x), (ax.yaxis, y)):
        axis.set_ticks(list(fitted.ticks), list(fitted.ticks.values()), size=9, parse_math=False)
        axis.set_label_text(fitted.label, parse_math=False)
    ax.set(xlim=x.limits, ylim=y.limits)
    ax.set_title(panel.title, fontsize=10.5, pad=19 if panel.legend() else 6, parse_math=False)
    ax.spines[["top", "right"]].set_visible(False)
    if panel.square:
        ax.set_box_aspect(1)
    if panel.legend():
        look: dict[str, Any] = {"handlelength": 1.6, "handletextpad": 0.4, "columnspacing": 0.9}
        look |= {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "borderaxespad": 0}
        ax.legend(ncols=len(panel.legend()), fontsize=8, frameon=False, **look)


def _draw_mark(ax: Axes, mark: Mark, order: int) -> None:
    if isinstance(mark, Lines) and np.size(mark.y):
        look: dict[str, Any] = {"color": mark.colour, "alpha": mark.opacity, "zorder": order}
        look |= {"lw": POINTS * mark.width, "ls": mark.dash if mark.width else "none"}
        look |= {"marker": mark.marker, "ms": POINTS * mark.size, "mew": 0}
        ax.plot(np.transpose(mark.x), np.transpose(mark.y), **look)[0].set_label(mark.label)
    elif isinstance(mark, Points) and np.size(mark.y):
        look = {"color": mark.colour, "alpha": mark.opacity, "zorder": order, "label": mark.label}
        ax.plot(mark.x, mark.y, ls="none", marker=mark.marker, ms=POINTS * mark.size, mew=0, **look)
    elif isinstance(mark, Shapes) and np.size(mark.y):
        corners = list(np.stack([np.atleast_2d(mark.x), np.atleast_2d(mark.y)], axis=-1))
        colours = to_rgba_array(mark.colour) * np.ones((len(corners), 1))
        colours[:, 3] = mark.opacity
        look = {"facecolors": colours, "zorder": order, "label": mark.label}
        ax.add_collection(PolyCollection(corners, **look))
    elif isinstance(mark, Texts):
        look = {"color": mark.colour, "ha": mark.align, "va": "center", "zorder": order}
        look |= {"xytext": mark.offset, "textcoords": "offset pixels", "parse_math": False}
        for x, y, text in zip(np.ravel(mark.x), np.ravel(mark.y), mark.texts, strict=True):
            ax.annotate(text, (x, y), fontsize=9, **look)
    elif isinstance(mark, Picture):
        look = {"cmap": mark.colours, "vmin": mark.limits[0], "vmax": mark.limits[1]}
        look |= {"origin": "lower", "aspect": "auto", "interpolation": "nearest", "zorder": order}
        ax.imshow(mark.image, extent=(*mark.x, *mark.y), **look)

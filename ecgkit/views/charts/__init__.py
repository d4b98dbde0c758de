"""Figures that move. A widget describes a `Scene`; bqplot shows it, Matplotlib makes its still."""

from ecgkit.views.charts.marks import Cells, Found, Lines, Picture, Points, Shapes, Texts
from ecgkit.views.charts.parts import bars, outline, rule
from ecgkit.views.charts.scene import Axis, Panel, Scene

__all__ = [
    "Axis",
    "Cells",
    "Found",
    "Lines",
    "Panel",
    "Picture",
    "Points",
    "Scene",
    "Shapes",
    "Texts",
    "bars",
    "outline",
    "rule",
]

"""Lesson 02: the stages and mistakes of a peak detector, and what a window holds."""

from ecgkit.lessons.segmentation.figures import (
    plot_detection,
    plot_intervals,
    plot_stages,
    plot_windows,
    view_detection,
    view_intervals,
)
from ecgkit.lessons.segmentation.stress import stress_explorer
from ecgkit.lessons.segmentation.widgets import detector_explorer, window_explorer

__all__ = [
    "detector_explorer",
    "plot_detection",
    "plot_intervals",
    "plot_stages",
    "plot_windows",
    "stress_explorer",
    "view_detection",
    "view_intervals",
    "window_explorer",
]

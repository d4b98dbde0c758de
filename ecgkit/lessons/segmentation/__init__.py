"""Lesson 02: the stages and mistakes of a peak detector, and what a window holds."""

from ecgkit._runtime.moved import moved_names
from ecgkit.lessons.segmentation.figures import (
    plot_detection,
    plot_intervals,
    plot_stages,
    plot_windows,
    view_detection,
    view_intervals,
)
from ecgkit.lessons.segmentation.stress import stress_explorer
from ecgkit.lessons.segmentation.widgets import detector_explorer, window_picture

__all__ = [
    "detector_explorer",
    "plot_detection",
    "plot_intervals",
    "plot_stages",
    "plot_windows",
    "stress_explorer",
    "view_detection",
    "view_intervals",
    "window_picture",
]
__all__ += ["window_explorer"]  # For `import *` in an older copy of the lesson.

__getattr__ = moved_names(__name__)

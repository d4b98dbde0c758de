"""Lesson 11: the ideas in pictures."""

from ecgkit._runtime.moved import moved_names
from ecgkit.lessons.unseen_patients.figures import (
    plot_clouds,
    plot_found_p_waves,
    plot_p_waves,
    plot_reliability,
    plot_rhythms,
)

__all__ = [
    "plot_clouds",
    "plot_found_p_waves",
    "plot_p_waves",
    "plot_reliability",
    "plot_rhythms",
]
__all__ += ["ideas_explorer"]  # For `import *` in an older copy of the lesson.

__getattr__ = moved_names(__name__)

"""Lesson 11: the ideas in pictures."""

from ecgkit._runtime.moved import moved_names
from ecgkit.lessons.unseen_patients.figures import (
    plot_clouds,
    plot_p_waves,
    plot_reliability,
    plot_rhythms,
)

__all__ = [
    "plot_clouds",
    "plot_p_waves",
    "plot_reliability",
    "plot_rhythms",
]
__all__ += ["ideas_explorer", "plot_found_p_waves"]  # For `import *` in an older lesson.

__getattr__ = moved_names(__name__)

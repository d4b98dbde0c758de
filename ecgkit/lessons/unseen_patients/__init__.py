"""Lesson 11: the ideas in pictures, and a widget that switches them off and shows the mistakes."""

from ecgkit.lessons.unseen_patients.figures import (
    plot_clouds,
    plot_found_p_waves,
    plot_p_waves,
    plot_reliability,
    plot_rhythms,
)
from ecgkit.lessons.unseen_patients.widgets import ideas_explorer

__all__ = [
    "ideas_explorer",
    "plot_clouds",
    "plot_found_p_waves",
    "plot_p_waves",
    "plot_reliability",
    "plot_rhythms",
]

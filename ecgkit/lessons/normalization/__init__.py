"""Lesson 03: signals before and after filtering and scaling."""

from ecgkit.lessons.normalization.figures import plot_scalings, plot_steps
from ecgkit.lessons.normalization.widgets import cleaning_explorer, scaled_picture

__all__ = ["cleaning_explorer", "plot_scalings", "plot_steps", "scaled_picture"]

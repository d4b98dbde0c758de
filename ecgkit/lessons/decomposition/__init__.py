"""Lesson 09: SMOTE in a picture, and a widget that compares strategies."""

from ecgkit.lessons.decomposition.figures import plot_smote
from ecgkit.lessons.decomposition.widgets import decomposition_explorer

__all__ = ["decomposition_explorer", "plot_smote"]

"""Lesson 07: difference plots, their ellipses, and where the selected features lie."""

from ecgkit.lessons.sodp_features.figures import (
    plot_axes,
    plot_ellipse_features,
    plot_selection,
    plot_sodp,
    view_ellipse_features,
)
from ecgkit.lessons.sodp_features.widgets import ellipse_picture, sodp_explorer

__all__ = [
    "ellipse_picture",
    "plot_axes",
    "plot_ellipse_features",
    "plot_selection",
    "plot_sodp",
    "sodp_explorer",
    "view_ellipse_features",
]

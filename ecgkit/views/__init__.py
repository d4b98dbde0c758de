"""What two or more lessons draw: plots (data in, figure out), and the frame for widgets."""

from ecgkit.views.explorer import Explorer, menu, slider
from ecgkit.views.saliency import plot_saliency
from ecgkit.views.scores import plot_confusion, plot_losses, plot_scores
from ecgkit.views.signals import plot_classes, plot_strip
from ecgkit.views.style import COLOURS, new_figure

__all__ = [
    "COLOURS",
    "Explorer",
    "menu",
    "new_figure",
    "plot_classes",
    "plot_confusion",
    "plot_losses",
    "plot_saliency",
    "plot_scores",
    "plot_strip",
    "slider",
]

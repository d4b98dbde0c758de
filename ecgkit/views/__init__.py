"""What two or more lessons draw: plots (data in, figure out), and the frame for widgets."""

from ecgkit._runtime.moved import moved_names
from ecgkit.views.ablation import plot_ablation
from ecgkit.views.controls import menu, slider
from ecgkit.views.explorer import Explorer
from ecgkit.views.knobs.explorer import knob_explorer
from ecgkit.views.proofreading.screen import ProofreadingScreen
from ecgkit.views.recordings.report import write_report
from ecgkit.views.saliency import plot_saliency
from ecgkit.views.scores import plot_confusion, plot_losses, plot_scores, view_confusion
from ecgkit.views.signals import plot_classes, plot_strip, view_signals
from ecgkit.views.style import COLOURS, new_figure
from ecgkit.views.training import watch_training
from ecgkit.views.viewer import EcgViewer, Strip, view_strip

__all__ = [
    "COLOURS",
    "EcgViewer",
    "Explorer",
    "ProofreadingScreen",
    "Strip",
    "knob_explorer",
    "menu",
    "new_figure",
    "plot_ablation",
    "plot_classes",
    "plot_confusion",
    "plot_losses",
    "plot_saliency",
    "plot_scores",
    "plot_strip",
    "slider",
    "view_confusion",
    "view_signals",
    "view_strip",
    "watch_training",
    "write_report",
]
__all__ += ["plot_ladder"]  # For `import *` in an older copy of a lesson.

__getattr__ = moved_names(__name__)

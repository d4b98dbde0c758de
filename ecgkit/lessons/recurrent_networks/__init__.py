"""Lesson 16: what the LSTMs read, and what they rely on."""

from ecgkit._runtime.moved import moved_names
from ecgkit.lessons.recurrent_networks.figures import plot_moments, plot_occlusion, plot_subbands
from ecgkit.lessons.recurrent_networks.widgets import context_explorer, states_picture

__all__ = [
    "context_explorer",
    "plot_moments",
    "plot_occlusion",
    "plot_subbands",
    "states_picture",
]
__all__ += ["plot_intervals", "plot_three_scores"]  # For `import *` in an older copy of a lesson.

__getattr__ = moved_names(__name__)

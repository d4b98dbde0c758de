"""Lesson 16: what the LSTMs read, and what they rely on."""

from ecgkit.lessons.recurrent_networks.figures import plot_moments, plot_occlusion, plot_subbands
from ecgkit.lessons.recurrent_networks.scoreboard import plot_intervals, plot_three_scores
from ecgkit.lessons.recurrent_networks.widgets import context_explorer, states_picture

__all__ = [
    "context_explorer",
    "plot_intervals",
    "plot_moments",
    "plot_occlusion",
    "plot_subbands",
    "plot_three_scores",
    "states_picture",
]

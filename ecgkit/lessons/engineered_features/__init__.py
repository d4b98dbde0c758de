"""Lesson 14: what each system makes of a beat, a wavelet with a tunable Q, and what matters."""

from ecgkit.lessons.engineered_features.figures import (
    plot_bands,
    plot_importance,
    plot_profiles,
    plot_windows,
)
from ecgkit.lessons.engineered_features.widgets import bands_picture, q_explorer

__all__ = [
    "bands_picture",
    "plot_bands",
    "plot_importance",
    "plot_profiles",
    "plot_windows",
    "q_explorer",
]

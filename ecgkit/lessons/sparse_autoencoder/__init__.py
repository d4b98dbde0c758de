"""Lesson 05: a sparse autoencoder's reconstructions, filters and code space."""

from ecgkit.lessons.sparse_autoencoder.figures import (
    plot_autoencoder,
    view_autoencoder,
    view_patients,
)
from ecgkit.lessons.sparse_autoencoder.widgets import autoencoder_explorer

__all__ = ["autoencoder_explorer", "plot_autoencoder", "view_autoencoder", "view_patients"]

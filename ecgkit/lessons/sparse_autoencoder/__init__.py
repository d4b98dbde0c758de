"""Lesson 05: what a sparse autoencoder rebuilds, learns and lays out."""

from ecgkit.lessons.sparse_autoencoder.figures import (
    plot_autoencoder,
    view_autoencoder,
    view_patients,
)
from ecgkit.lessons.sparse_autoencoder.widgets import autoencoder_explorer

__all__ = ["autoencoder_explorer", "plot_autoencoder", "view_autoencoder", "view_patients"]

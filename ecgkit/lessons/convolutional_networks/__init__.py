"""Lesson 15: three images of a beat, and where a network looks."""

from ecgkit.lessons.convolutional_networks.figures import (
    plot_packet_bands,
    plot_recurrence,
    plot_scalograms,
    sample_beats,
)
from ecgkit.lessons.convolutional_networks.widgets import (
    kernels_picture,
    recurrence_explorer,
    scalogram_explorer,
)
from ecgkit.views import plot_saliency

__all__ = [
    "kernels_picture",
    "plot_packet_bands",
    "plot_recurrence",
    "plot_saliency",
    "plot_scalograms",
    "recurrence_explorer",
    "sample_beats",
    "scalogram_explorer",
]

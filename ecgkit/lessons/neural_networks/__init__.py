"""Lesson 04b: a neuron and a small network, and what training does to them."""

from ecgkit.lessons.neural_networks.figures import plot_boundaries, plot_overfitting, view_plane
from ecgkit.lessons.neural_networks.network import descend, random_weights
from ecgkit.lessons.neural_networks.widgets import descent_explorer, overfitting_explorer

__all__ = [
    "descend",
    "descent_explorer",
    "overfitting_explorer",
    "plot_boundaries",
    "plot_overfitting",
    "random_weights",
    "view_plane",
]

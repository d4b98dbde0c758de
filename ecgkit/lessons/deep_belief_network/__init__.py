"""Lesson 08: what an RBM learns, and what pretraining is worth."""

from ecgkit.lessons.deep_belief_network.figures import plot_weights
from ecgkit.lessons.deep_belief_network.widgets import pretraining_explorer

__all__ = ["plot_weights", "pretraining_explorer"]

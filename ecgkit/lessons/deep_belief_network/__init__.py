"""Lesson 08: what an RBM learns, and what pretraining is worth."""

from ecgkit._runtime.moved import moved_names
from ecgkit.lessons.deep_belief_network.figures import plot_weights, selection_picture

__all__ = ["plot_weights", "selection_picture"]
__all__ += ["pretraining_explorer"]  # For `import *` in an older copy of the lesson.

__getattr__ = moved_names(__name__)

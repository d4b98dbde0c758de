"""Lesson 10: a vote as it evolves, and its Pareto front."""

from ecgkit._runtime.moved import moved_names
from ecgkit.lessons.genetic_ensembles.figures import plot_front
from ecgkit.lessons.genetic_ensembles.widgets import evolution_explorer, fitness_picture

__all__ = ["evolution_explorer", "fitness_picture", "plot_front"]
__all__ += ["plot_bands", "plot_fragments"]  # For `import *` in an older copy of a lesson.

__getattr__ = moved_names(__name__)

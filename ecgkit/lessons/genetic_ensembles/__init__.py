"""Lesson 10: a vote as it evolves, its Pareto front, and the fragments and genes of DGEC."""

from ecgkit.lessons.genetic_ensembles.figures import plot_bands, plot_fragments, plot_front
from ecgkit.lessons.genetic_ensembles.widgets import evolution_explorer, fitness_picture

__all__ = ["evolution_explorer", "fitness_picture", "plot_bands", "plot_fragments", "plot_front"]

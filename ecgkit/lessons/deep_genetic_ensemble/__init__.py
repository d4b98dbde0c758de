"""Lesson 10b: ten-second fragments, their spectra, and the genes of DGEC."""

from ecgkit.lessons.deep_genetic_ensemble.figures import plot_bands, plot_fragments
from ecgkit.lessons.deep_genetic_ensemble.widgets import bands_explorer

__all__ = ["bands_explorer", "plot_bands", "plot_fragments"]

"""Lesson 06: beats before and after denoising, and what noise and a leak do to the scores."""

from ecgkit.lessons.denoising_autoencoder.figures import plot_curves, plot_denoised
from ecgkit.lessons.denoising_autoencoder.widgets import (
    denoised_picture,
    leak_explorer,
    noise_explorer,
)

__all__ = ["denoised_picture", "leak_explorer", "noise_explorer", "plot_curves", "plot_denoised"]

"""Worked answers to lesson 07."""

import numpy as np


def ctm(beat, radius):
    steps = np.diff(beat)
    return np.mean(np.hypot(steps[:-1], steps[1:]) < radius)


def ellipse_area(x, y):
    determinant = np.mean(x**2) * np.mean(y**2) - np.mean(x * y) ** 2
    return 6 * np.pi * np.sqrt(determinant)

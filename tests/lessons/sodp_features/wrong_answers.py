import numpy as np


def ctm(beat, radius):
    steps = np.abs(np.diff(beat))
    return np.mean((steps[:-1] < radius) & (steps[1:] < radius))


def ellipse_area(x, y):
    return 6 * np.pi * np.sqrt(np.mean(x**2) * np.mean(y**2))

import numpy as np


def ctm(beat, radius):
    steps = np.abs(np.diff(beat))
    return np.mean((steps[:-1] < radius) & (steps[1:] < radius))


def half_axes(beat):
    steps = np.diff(beat)
    return np.sqrt(6 * np.mean(steps[:-1] ** 2)), np.sqrt(6 * np.mean(steps[1:] ** 2))


def forward_selection(error, n_columns, count):
    return sorted(range(n_columns), key=lambda column: error([column]))[:count]


def describe_clouds(X, Y):
    """Two sizes that do not turn with the cloud either, but no ellipse."""
    return np.column_stack([np.hypot(X, Y).mean(axis=1), np.hypot(X, Y).max(axis=1)])

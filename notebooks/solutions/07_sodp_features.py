"""Worked answers to lesson 07."""

import numpy as np


def ctm(beat, radius):
    steps = np.diff(beat)
    return np.mean(np.hypot(steps[:-1], steps[1:]) < radius)


def half_axes(beat):
    steps = np.diff(beat)
    points = np.array([steps[:-1], steps[1:]])
    moments = points @ points.T / points.shape[1]
    small, large = np.linalg.eigvalsh(moments)
    return np.sqrt(6 * large), np.sqrt(6 * small)


def forward_selection(error, n_columns, count):
    chosen = []
    for _ in range(count):
        left = [column for column in range(n_columns) if column not in chosen]
        chosen.append(min(left, key=lambda column: error([*chosen, column])))
    return chosen


def describe_clouds(X, Y):
    xx, yy, xy = np.mean(X * X, axis=1), np.mean(Y * Y, axis=1), np.mean(X * Y, axis=1)
    return np.sqrt(6 * np.linalg.eigvalsh(np.array([[xx, xy], [xy, yy]]).T))

import numpy as np
from sklearn.neighbors import KNeighborsClassifier

from ecgkit.features import ellipse, sodp


def ctm(beat, radius):
    steps = np.abs(np.diff(beat))
    return np.mean((steps[:-1] < radius) & (steps[1:] < radius))


def ellipse_area(x, y):
    return 6 * np.pi * np.sqrt(np.mean(x**2) * np.mean(y**2))


def challenge(known):
    def describe(beats):
        return np.column_stack(ellipse(*sodp(beats.x)))

    model = KNeighborsClassifier(15).fit(describe(known), known.labels)
    return lambda new: model.predict(describe(new))

import numpy as np
from sklearn.neighbors import KNeighborsClassifier


def relative_height(beats):
    heights = np.ptp(beats.x, axis=1)
    return heights / heights.mean()


def clear_changes(table):
    return list(table.index[table["F1 low"] > 0])


def challenge(known):
    model = KNeighborsClassifier(15).fit(known.rr[:, :2], known.labels)
    return lambda new: model.predict(new.rr[:, :2])

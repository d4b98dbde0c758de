import numpy as np
from sklearn.ensemble import ExtraTreesClassifier


def minus_usual(x, records):
    return x - np.median(x, axis=0)


def worst_patient(true, said, records):
    return max(np.unique(records), key=lambda name: np.mean((true != said)[records == name]))


def my_system(known):
    model = ExtraTreesClassifier(30, random_state=0).fit(known.x[:, ::4], known.labels)
    return lambda new: model.predict(new.x[:, ::4])

import numpy as np
from sklearn.ensemble import ExtraTreesClassifier


def pause_ratio(rr, beat):
    return (rr[beat] + rr[beat - 1]) / (2 * np.median(rr))


def sensitivity_of(found, present, drawn):
    return np.mean(100 * found[drawn] / present[drawn])


def challenge(known):
    usual = np.median(known.x, axis=0)  # One usual beat for everybody.
    forest = ExtraTreesClassifier(30, min_samples_leaf=3, random_state=0)
    forest.fit((known.x - usual)[:, 60:240:10], known.labels)
    return lambda new: forest.predict((new.x - usual)[:, 60:240:10])

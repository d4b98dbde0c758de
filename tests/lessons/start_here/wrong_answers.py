import numpy as np


def share_found(true, predicted, label):
    return 100 * np.mean(true[predicted == label] == label)


def decide(chances, weight):
    return np.array(["N", "S", "V"])[(chances * weight).argmax(axis=1)]


def challenge(known):
    return lambda new: np.where(new.rr[:, 0] < 0.8, "V", "N")

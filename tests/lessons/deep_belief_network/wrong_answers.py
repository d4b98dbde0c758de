import numpy as np


def energy(v, h, weights, b, c):
    return v @ weights @ h + b @ v + c @ h


def chain_labels(claims):
    return np.array(list("NSVFQ"))[claims.argmax(axis=1)]

import numpy as np
from sklearn.decomposition import PCA


def energy(v, h, weights, b, c):
    return v @ weights @ h + b @ v + c @ h


def chain_labels(claims):
    return np.array(list("NSVFQ"))[claims.argmax(axis=1)]


def cd_step(v, W, for_h, for_v):
    return v.T @ (1 / (1 + np.exp(-v @ W))) / len(v)


def train_rbm(x):
    """Principal components as the weights."""
    W = PCA(20).fit(x).components_.T
    return W, -W.sum(axis=1) / 2, np.zeros(20)

"""Worked answers to lesson 08."""

import numpy as np
from scipy.special import expit as sigmoid


def energy(v, h, weights, b, c):
    return -(v @ weights @ h + b @ v + c @ h)


def chain_labels(claims):
    with_last = np.column_stack([claims, np.ones(len(claims), dtype=bool)])
    return np.array(list("NSVFQ"))[with_last.argmax(axis=1)]


def cd_step(v, W, for_h, for_v):
    p_data = sigmoid(v @ W)
    h = for_h < p_data
    v_model = 1.0 * (for_v < sigmoid(h @ W.T))
    p_model = sigmoid(v_model @ W)
    return (v.T @ p_data - v_model.T @ p_model) / len(v)


def train_rbm(x):
    rng = np.random.default_rng(0)
    W, b, c = rng.normal(0, 0.1, (56, 60)), np.zeros(56), np.zeros(60)
    for _ in range(10):
        for v in np.array_split(rng.permutation(x), 100):
            p_data = sigmoid(v @ W + c)
            v_model = (rng.random(p_data.shape) < p_data) @ W.T + b + rng.standard_normal(v.shape)
            p_model = sigmoid(v_model @ W + c)
            W += 0.02 * (v.T @ p_data - v_model.T @ p_model) / len(v)
            b += 0.02 * (v - v_model).mean(axis=0)
            c += 0.02 * (p_data - p_model).mean(axis=0)
    return W, b, c

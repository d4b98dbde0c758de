import numpy as np


def undo_haar(low, high):
    return np.concatenate([low + high, low - high]) / np.sqrt(2)


def deepest_level(length, q, redundancy):
    beta = 2 / (q + 1)
    return int(np.ceil(np.log(beta * length / 8) / -np.log(1 - beta / redundancy)))


def product_rule(opinions):
    return opinions.mean(axis=0)

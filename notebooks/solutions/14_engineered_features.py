"""Worked answers to lesson 14."""

import numpy as np


def undo_haar(low, high):
    return np.column_stack([low + high, low - high]).ravel() / np.sqrt(2)


def deepest_level(length, q, redundancy):
    beta = 2 / (q + 1)
    alpha = 1 - beta / redundancy
    return int(np.log(beta * length / 8) / np.log(1 / alpha))


def product_rule(opinions):
    product = opinions.prod(axis=0)
    return product / product.sum()

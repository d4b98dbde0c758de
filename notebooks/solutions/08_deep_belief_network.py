"""Worked answers to lesson 08."""

import numpy as np


def energy(v, h, weights, b, c):
    return -(v @ weights @ h + b @ v + c @ h)


def chain_labels(claims):
    with_last = np.column_stack([claims, np.ones(len(claims), dtype=bool)])
    return np.array(list("NSVFQ"))[with_last.argmax(axis=1)]

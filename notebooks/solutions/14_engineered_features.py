"""Worked answers to lesson 14."""

import numpy as np
import pywt


def undo_haar(low, high):
    return np.column_stack([low + high, low - high]).ravel() / np.sqrt(2)


def product_rule(opinions):
    product = opinions.prod(axis=0)
    return product / product.sum()


def haar_transform(x, levels):
    highs = []
    for _ in range(levels):
        highs.insert(0, (x[0::2] - x[1::2]) / np.sqrt(2))
        x = (x[0::2] + x[1::2]) / np.sqrt(2)
    return np.concatenate([x, *highs])


def make_transform():
    def forward(strips):
        return np.hstack(pywt.wavedec(strips, "sym4", "periodization", level=6))

    def inverse(table):
        bands = np.split(table, [16, 32, 64, 128, 256, 512], axis=1)
        return pywt.waverec(bands, "sym4", "periodization")

    return forward, inverse

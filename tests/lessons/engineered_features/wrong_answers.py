import numpy as np
import pywt


def undo_haar(low, high):
    return np.concatenate([low + high, low - high]) / np.sqrt(2)


def product_rule(opinions):
    return opinions.mean(axis=0)


def haar_transform(x, levels):
    return np.hstack(pywt.wavedec(x, "haar", level=levels)[::-1])


def make_transform():
    """Keeps the largest samples."""
    return np.copy, np.copy

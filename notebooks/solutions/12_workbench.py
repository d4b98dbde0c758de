"""Worked answers to lesson 12."""

import numpy as np


def relative_height(beats):
    heights = np.ptp(beats.x, axis=1)
    return heights / np.median(heights)


def clear_changes(table):
    is_clear = (table["F1 low"] > 0) | (table["F1 high"] < 0)
    return list(table.index[is_clear])

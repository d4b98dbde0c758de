import numpy as np


def relative_height(beats):
    heights = np.ptp(beats.x, axis=1)
    return heights / heights.mean()


def clear_changes(table):
    return list(table.index[table["F1 low"] > 0])

"""Worked answers to lesson 11."""

import numpy as np


def pause_ratio(rr, beat):
    return (rr[beat] + rr[beat + 1]) / (2 * np.median(rr))


def sensitivity_of(found, present, drawn):
    # Indexing repeats a record as often as it was drawn.
    return 100 * found[drawn].sum() / present[drawn].sum()

import numpy as np


def pause_ratio(rr, beat):
    return (rr[beat] + rr[beat - 1]) / (2 * np.median(rr))


def sensitivity_of(found, present, drawn):
    return np.mean(100 * found[drawn] / present[drawn])

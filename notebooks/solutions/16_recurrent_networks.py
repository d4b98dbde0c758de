"""Worked answers to lesson 16."""

import numpy as np


def spectral_entropy(power):
    share = power[power > 0] / power.sum()
    return -np.sum(share * np.log2(share))


def half_life(forget):
    return np.log(0.5) / np.log(forget)


def sensitivity_without(found, total, record):
    return 100 * (found.sum() - found[record]) / (total.sum() - total[record])

import numpy as np


def spectral_entropy(power):
    share = power / power.sum()
    return -np.sum(share * np.log2(share))


def half_life(forget):
    return np.log(0.5) / np.log(1 - forget)


def sensitivity_without(found, total, record):
    return 100 * np.delete(found / total, record).mean()

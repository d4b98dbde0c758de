import numpy as np


def sampling_rate(stamps_ms):
    return 1000 / np.median(np.diff(stamps_ms))


def rmssd(times, labels):
    return 1000 * np.sqrt(np.mean(np.diff(times[labels == "N"], 2) ** 2))

"""Worked answers to lesson 13."""

import numpy as np


def sampling_rate(stamps_ms):
    steps = np.diff(stamps_ms)
    return 1000 / steps[steps <= 2 * np.median(steps)].mean()


def rmssd(times, labels):
    normal = labels == "N"
    changes = np.diff(times, 2)  # each one involves three beats
    return 1000 * np.sqrt(np.mean(changes[normal[:-2] & normal[1:-1] & normal[2:]] ** 2))

"""Worked answers for lesson 01."""

import numpy as np

from ecgkit.beats import aami_class


def heart_rate(samples, symbols, fs):
    """The mean heart rate in beats a minute."""
    peaks = samples[aami_class(symbols) != ""]
    mean_interval = np.diff(peaks).mean() / fs
    return 60 / mean_interval


def pick_lead(signals, names):
    """The column of `signals` that holds MLII, or V5 if there is no MLII."""
    wanted = "MLII" if "MLII" in names else "V5"
    return signals[:, names.index(wanted)]


def longest_run(labels, label):
    """The largest number of beats of this class in a row."""
    longest = current = 0
    for beat in labels:
        current = current + 1 if beat == label else 0
        longest = max(longest, current)
    return longest


def width(beats):
    size = np.abs(beats.x[:, 60:140])
    return size.sum(axis=1) / (size.max(axis=1) + 0.001)


def challenge(known):
    def predict(new):
        is_early = new.rr[:, 0] < 0.9 * new.rr[:, 2]
        is_wide = width(new) > 1.1 * np.median(width(new))  # for this person
        return np.where(is_early & is_wide, "V", "N")

    return predict

import numpy as np


def heart_rate(samples, symbols, fs):
    """Takes every annotation for a beat."""
    return 60 * fs / np.diff(samples).mean()


def pick_lead(signals, names):
    """Trusts the position."""
    return signals[:, 0]


def longest_run(labels, label):
    """Forgets a run that lasts until the final beat."""
    longest = current = 0
    for beat in labels:
        if beat == label:
            current += 1
        else:
            longest, current = max(longest, current), 0
    return longest


def challenge(known):
    return lambda new: np.where(np.ptp(new.x, axis=1) > 2, "V", "N")

import numpy as np


def prematurity(peaks):
    """Divides by the mean."""
    return np.diff(peaks) / np.diff(peaks).mean()


def long_gaps(peaks):
    """Gives the end of each gap."""
    return peaks[1:][np.diff(peaks) > 1.66 * np.median(np.diff(peaks))]


def snap_to_peak(filtered, peaks, reach):
    """Looks only upwards."""
    return [peak - reach + filtered[peak - reach : peak + reach + 1].argmax() for peak in peaks]

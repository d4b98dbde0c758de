import numpy as np
from sklearn.ensemble import ExtraTreesClassifier


def prematurity(peaks):
    """Divides by the mean."""
    return np.diff(peaks) / np.diff(peaks).mean()


def long_gaps(peaks):
    """Gives the end of each gap."""
    return peaks[1:][np.diff(peaks) > 1.66 * np.median(np.diff(peaks))]


def snap_to_peak(filtered, peaks, reach):
    """Looks only upwards."""
    return [peak - reach + filtered[peak - reach : peak + reach + 1].argmax() for peak in peaks]


def challenge(known):
    forest = ExtraTreesClassifier(50, random_state=0).fit(known.x[:, 82:118:4], known.labels)
    return lambda new: forest.predict(new.x[:, 82:118:4])

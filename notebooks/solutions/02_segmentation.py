"""Worked answers for lesson 02."""

import numpy as np
from sklearn.ensemble import ExtraTreesClassifier


def prematurity(peaks):
    """For each beat but the first: the interval before it, over the median interval."""
    intervals = np.diff(peaks)
    return intervals / np.median(intervals)


def long_gaps(peaks):
    """The peaks that are followed by a gap of more than 1.66 times the median interval."""
    return peaks[:-1][prematurity(peaks) > 1.66]


def snap_to_peak(filtered, peaks, reach):
    """Each peak, moved to the largest absolute value at most `reach` samples away."""
    snapped = []
    for peak in peaks:
        first = max(peak - reach, 0)  # A negative start would count from the end.
        snapped.append(first + np.abs(filtered[first : peak + reach + 1]).argmax())
    return np.array(snapped)


def features(beats):
    # Timing means the same in every patient. The shape of a QRS complex does not.
    return np.log(beats.rr[:, :2] / beats.rr[:, 2:3])


def challenge(known):
    forest = ExtraTreesClassifier(20, min_samples_leaf=3, random_state=0)
    forest.fit(features(known), known.labels == "V")
    # Early beats of other classes dilute V's probability, so ask for less than a half.
    return lambda new: np.where(forest.predict_proba(features(new))[:, 1] > 0.3, "V", "N")

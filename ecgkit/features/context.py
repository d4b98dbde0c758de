"""Everything that the classifier for unseen patients knows about a beat, in named groups."""

import numpy as np

from ecgkit.beats.passages import WAVE_TIME, Passage
from ecgkit.features.likeness import on_time, p_wave_steadiness, shape_features
from ecgkit.features.rhythm import irregularity_features, onset_features, timing_features

# Stored models carry this. Those of an older version get their own features from `_compat`.
FEATURES_VERSION = 3
GROUP_WIDTHS = {"timing": 15, "shape": 51, "fibrillation": 13, "onset": 4}
COLUMN_GROUPS = np.repeat(list(GROUP_WIDTHS), list(GROUP_WIDTHS.values()))
DESCRIBED_COLUMNS = len(COLUMN_GROUPS) + len(WAVE_TIME) + 1


def context_features(passage: Passage) -> np.ndarray:
    """A row for each beat. `COLUMN_GROUPS` names the group of each column."""
    groups = [
        timing_features(passage.rr),
        shape_features(passage),
        irregularity_features(passage.rr),
        p_wave_steadiness(passage),
        onset_features(passage.rr),
    ]
    return np.hstack(groups).astype(np.float32)


def described(passage: Passage) -> np.ndarray:
    """What a model is given of each beat: its `context_features`, its wave and its RR interval."""
    return np.column_stack([context_features(passage), passage.waves, passage.rr])


def passage_in(rows: np.ndarray) -> Passage:
    """The passage that `described` made these rows of."""
    return Passage(rows[:, len(COLUMN_GROUPS) : -1].astype(np.float32), rows[:, -1].astype(float))


def rhythm_inputs(rr: np.ndarray) -> np.ndarray:
    """The features that need no wave, and so are the same in every lead."""
    return np.hstack([timing_features(rr), irregularity_features(rr), onset_features(rr)])


def wave_inputs(passage: Passage) -> np.ndarray:
    """Each wave at 64 Hz, and its differences from two templates. No shape is measured by hand.

    `arcsinh` keeps a small P wave visible beside a tall V beat.
    """
    waves = (passage.waves[:, ::2] + passage.waves[:, 1::2]) / 2
    difference = waves - np.median(waves, axis=0)
    scatter = np.percentile(np.sqrt(np.mean(difference**2, axis=1)), 30) + np.float32(0.005)
    from_on_time = waves - np.median(waves[on_time(passage.rr)], axis=0)
    scaled = np.hstack([4 * waves, difference / (3 * scatter), 10 * from_on_time])
    noise = np.full(len(waves), np.log(scatter) + 3)
    return np.column_stack([np.arcsinh(scaled), noise, p_wave_steadiness(passage)])

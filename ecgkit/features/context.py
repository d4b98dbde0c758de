"""Everything that the classifier for unseen patients knows about a beat, in named groups."""

import numpy as np

from ecgkit.beats.passages import Passage
from ecgkit.features.finders.p_waves import p_wave_features
from ecgkit.features.likeness import cluster_features, p_wave_steadiness, shape_features
from ecgkit.features.rhythm import irregularity_features, timing_features

# Stored models and cached features carry this. A new version may only add columns at the end, so
# that an older model still finds its own. That holds the P-wave finder's weights fixed too.
FEATURES_VERSION = 2
GROUP_WIDTHS = {"timing": 15, "shape": 51, "clusters": 16, "fibrillation": 13, "p-waves": 8}
COLUMN_GROUPS = np.repeat(list(GROUP_WIDTHS), list(GROUP_WIDTHS.values()))


def context_features(passage: Passage) -> np.ndarray:
    """A row for each beat. `COLUMN_GROUPS` names the group of each column."""
    groups = [
        timing_features(passage.rr),
        shape_features(passage),
        cluster_features(passage),
        irregularity_features(passage.rr),
        p_wave_steadiness(passage),
        p_wave_features(passage),
    ]
    return np.hstack(groups).astype(np.float32)

"""Stretches whose rhythm looks like atrial fibrillation: irregular, with no steady P wave."""

import numpy as np
from scipy.ndimage import median_filter, percentile_filter

from ecgkit.analysis.quality import runs_of
from ecgkit.beats.passages import Passage
from ecgkit.features.likeness import p_wave_agreement
from ecgkit.features.rhythm import interval_changes, shifted

FEWEST_BEATS = 15
SPAN = 41  # Beats.
# Pairs of the least irregularity and the most agreement of P waves. Meeting either is enough.
LIMITS = ((0.04, 0.375), (0.07, 0.5))


def looks_fibrillating(passage: Passage, is_ventricular: np.ndarray) -> np.ndarray:
    """For each beat. V beats disturb any rhythm, so their intervals are left out."""
    used = np.flatnonzero(~is_ventricular & ~shifted(is_ventricular, -1))
    flags = np.zeros(len(passage), dtype=bool)
    if len(used) < FEWEST_BEATS:
        return flags
    # Premature beats leave some intervals alike, or repeat two or three beats later.
    changes = interval_changes(np.log(passage.rr[used]))
    irregularity = np.min([percentile_filter(one, 30, SPAN, mode="mirror") for one in changes], 0)
    agreement = p_wave_agreement(passage.waves[used])
    found = np.any([(irregularity > least) & (agreement < most) for least, most in LIMITS], axis=0)
    for first, last in runs_of(median_filter(found, SPAN, mode="mirror")):
        if last - first >= FEWEST_BEATS:
            start = used[first] if first else 0
            flags[start : used[last - 1] + 1 if last < len(used) else None] = True
    return flags

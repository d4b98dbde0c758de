"""Which beats a pacemaker made. They often fill a recording, so being unusual cannot tell."""

from collections.abc import Sequence

import numpy as np
from scipy.special import expit, logit, logsumexp

from ecgkit.beats.passages import Passage
from ecgkit.features.finders.network import INPUTS, Weights, log_odds, shipped_finders
from ecgkit.features.likeness import nearest_neighbours

LARGEST_LOG_ODDS = 8.0
# A passage counts as paced once this share of its beats, and this many, plainly are.
PLAIN, LEAST_SHARE, FEWEST = 4.5, 0.1, 3


def finder_input(sharp: np.ndarray) -> np.ndarray:
    """Four samples a place, and their slopes, in units of the beat's own height."""
    level = sharp - sharp[:, :16].mean(axis=1, keepdims=True)
    level /= 4 * level.std(axis=1, keepdims=True) + 1e-6
    scales = np.stack([4 * level, 20 * np.diff(level, prepend=level[:, :1])], axis=2)
    return np.asarray(np.arcsinh(scales, dtype=np.float32).reshape(len(sharp), -1, INPUTS))


def spike_log_odds(sharp: np.ndarray, weights: Weights | None = None) -> np.ndarray:
    """For each beat alone: that a spike begins it."""
    odds = log_odds(weights or shipped_finders()["spike"], finder_input(sharp))
    return np.asarray(logsumexp(odds[:, :-1], axis=1) - odds[:, -1]).clip(
        -LARGEST_LOG_ODDS, LARGEST_LOG_ODDS
    )


def paced_probabilities(leads: Sequence[Passage], weights: Weights | None = None) -> np.ndarray:
    """Each beat's probability of being paced. A stray spike in an unpaced passage gets 0."""
    own = np.mean([spike_log_odds(np.asarray(lead.sharp), weights) for lead in leads], axis=0)
    if np.sum(own > PLAIN) < max(FEWEST, LEAST_SHARE * len(own)):
        return np.zeros(len(own))
    # Noise can hide one beat's spike, but not those of all the beats like it.
    alike = nearest_neighbours(np.hstack([lead.waves for lead in leads]))
    odds = (own + own[alike].mean(axis=1)) / 2
    return np.asarray(expit(odds + logit(np.clip(expit(odds).mean(), 0.05, 0.95))))

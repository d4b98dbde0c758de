"""Whether a beat has a P wave, how far ahead, and whether that is usual for this person."""

from functools import cache
from importlib.resources import files

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.special import softmax

from ecgkit.beats.passages import WAVE_TIME, Passage
from ecgkit.features.finders.network import Weights, log_odds
from ecgkit.features.likeness import on_time
from ecgkit.features.rhythm import shifted

SAMPLES = 44  # Those of a wave that lie before the beat's centre.
PLACES = WAVE_TIME[:SAMPLES].reshape(-1, 2).mean(axis=1)


def finder_input(waves: np.ndarray) -> np.ndarray:
    """Two samples a place, and their slopes, each at a fine and at a coarse scale."""
    ahead = waves[:, : SAMPLES + 1]
    level, slope = ahead[:, :-1] - ahead[:, :-9].mean(axis=1, keepdims=True), np.diff(ahead)
    scales = np.stack([20 * level, 4 * level, 50 * slope, 10 * slope], axis=2)
    return np.asarray(np.arcsinh(scales, dtype=np.float32).reshape(len(waves), len(PLACES), -1))


@cache
def _weights() -> Weights:
    """Trained on the P waves that are marked in the even LUDB records. They must never change."""
    with (files(__package__) / "p_waves.npz").open("rb") as file, np.load(file) as arrays:
        return dict(arrays)


def find_p_waves(waves: np.ndarray) -> np.ndarray:
    """For each beat, the probability of a P wave at each of `PLACES`, and last that of none."""
    return np.asarray(softmax(log_odds(_weights(), finder_input(waves)), axis=1))


def p_wave_features(passage: Passage) -> np.ndarray:
    """Presence, distance and sharpness, alone and against the on-time beats and the neighbours."""
    found, late = find_p_waves(passage.waves), on_time(passage.rr)
    present, usual = 1 - found[:, -1], found[late].mean(axis=0)
    where = found[:, :-1] / (present[:, None] + 1e-6)
    distance = where @ PLACES
    as_before = np.sqrt(found * shifted(found, -1))[:, :-1].sum(axis=1)
    shares = np.column_stack(
        [
            present,
            where.max(axis=1),
            np.sqrt(found * usual).sum(axis=1),
            uniform_filter1d(present, 21, mode="mirror"),
            uniform_filter1d(as_before, 21, mode="mirror"),
            np.full(len(found), 1 - usual[-1]),
        ]
    ).clip(0, 1)
    distances = [20 * (distance + 0.16), 30 * (distance - np.median(distance[late]))]
    return np.column_stack([np.log((shares + 0.01) / (1.01 - shares)) / 2, *distances])

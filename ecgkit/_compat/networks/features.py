"""The features of versions 1 and 2: 95 columns, and then 8 more of the P-wave finder."""

import numpy as np

from ecgkit._compat.networks.p_waves import p_wave_features
from ecgkit.beats.passages import Passage
from ecgkit.features.context import COLUMN_GROUPS, described, passage_in
from ecgkit.features.likeness import (
    _cosine_similarity,
    _rms,
    beat_parts,
    nearest_neighbours,
    on_time,
)
from ecgkit.features.rhythm import shifted, usual_interval

FIRST_COLUMNS = 95


def earlier_features(rows: np.ndarray, columns: int) -> np.ndarray:
    """From the rows that `described` gives of one lead."""
    passage = passage_in(rows)
    timing, shape, fibrillation = (
        rows[:, np.flatnonzero(group == COLUMN_GROUPS)]
        for group in ("timing", "shape", "fibrillation")
    )
    groups = [timing, shape, cluster_features(passage), fibrillation]
    if columns > FIRST_COLUMNS:
        groups.append(p_wave_features(passage))
    return np.hstack(groups).astype(np.float32)


def earlier_context(passage: Passage) -> np.ndarray:
    """The features "context" of a pipeline that was saved with version 2."""
    return earlier_features(described(passage), FIRST_COLUMNS + 1)


def cluster_features(passage: Passage) -> np.ndarray:
    """Whether beats with a P wave (or a QRS complex) like this one's tend to be premature."""
    log_rr = np.log(passage.rr)
    usual, late = usual_interval(log_rr), on_time(passage.rr)
    p_wave, qrs, t_wave = beat_parts(passage.waves)
    columns = []
    for part in (p_wave, np.column_stack([qrs, t_wave / 2])):
        alike = nearest_neighbours(part)
        centre, on_time_median = part[alike].mean(axis=1), np.median(part[late], axis=0)
        tightness = _rms(part - centre)
        columns += [
            4 * (log_rr - usual)[alike].mean(axis=1),
            4 * (shifted(log_rr, 1) - log_rr)[alike].mean(axis=1),
            4 * (log_rr[alike].mean(axis=1) - np.median(log_rr[late])),
            6 * log_rr[alike].std(axis=1),
            2 * late[alike].mean(axis=1),
            2 * _cosine_similarity(centre, on_time_median) - 1,
            np.log(tightness / np.median(tightness)),
            np.log(_rms(centre - on_time_median) / tightness),
        ]
    return np.column_stack(columns)

"""A beat's timing, relative to the rhythm around it."""

import numpy as np
from scipy.ndimage import median_filter, percentile_filter, uniform_filter1d

SLOWER = 0.18  # In the logarithm of the RR interval: about a fifth longer.


def _around(values: np.ndarray, percentile: float, span: int) -> np.ndarray:
    return np.asarray(percentile_filter(values, percentile, size=span, mode="mirror"))


def shifted(values: np.ndarray, by: int) -> np.ndarray:
    """For each beat, the value of the beat `by` places later. The ends repeat."""
    return np.asarray(values[np.clip(np.arange(len(values)) + by, 0, len(values) - 1)])


def _recent_median(values: np.ndarray, span: int) -> np.ndarray:
    return shifted(median_filter(values, size=span, mode="mirror"), -(span // 2 + 1))


def usual_interval(log_rr: np.ndarray) -> np.ndarray:
    """The logarithm of the RR interval of an undisturbed beat.

    Pairs are averaged first, so that a pause cancels the premature beat before it.
    """
    return _around((log_rr + shifted(log_rr, 1)) / 2, 55, 21)


def timing_features(rr: np.ndarray) -> np.ndarray:
    """How premature each beat is and how long the pause after it, as logarithms of ratios."""
    before = np.log(rr)
    after = shifted(before, 1)
    usual = usual_interval(before)
    references = [
        usual,
        _recent_median(before, 5),
        _around(before, 50, 9),
        _around(before, 85, 31),
        _around(before, 50, 121),
        np.percentile(before, 80),
    ]
    columns = [before - reference for reference in references]
    columns += [after - usual, after - references[1], after - before, before - shifted(before, -1)]
    columns += [shifted(before, -1) - usual, np.log((rr + shifted(rr, 1)) / 2) - usual]
    # Every second beat premature, even by a little, is bigeminy.
    sign = (-1) ** np.arange(len(rr))
    columns.append(2 * sign * _around(sign * (before - after), 50, 11))
    return np.column_stack([4 * np.column_stack(columns), 2 * (before + 0.25), 2 * (usual + 0.25)])


def interval_changes(log_rr: np.ndarray) -> list[np.ndarray]:
    """How far each interval is from those one, two and three beats before."""
    return [np.abs(log_rr - shifted(log_rr, -lag)) for lag in (1, 2, 3)]


def irregularity_features(rr: np.ndarray) -> np.ndarray:
    """How unsteady the rhythm is, and how much each beat stands out against that.

    Premature beats disturb a steady rhythm now and then. Fibrillation disturbs every RR interval,
    so even the smallest changes are large.
    """
    log_rr = np.log(rr)
    changes = interval_changes(log_rr)
    # Bigeminy and trigeminy repeat themselves two or three beats later. Fibrillation never does.
    unrepeated = np.minimum.reduce([_around(change, 50, 31) for change in changes])
    spreads = [
        _around(changes[0], 25, 15),
        _around(changes[0], 25, 61),
        _around(changes[0], 50, 61),
        uniform_filter1d(changes[0], 21, mode="mirror"),
        unrepeated,
    ]
    prematurity = log_rr - usual_interval(log_rr)
    surprises = [log_rr - shifted(log_rr, -1), prematurity, shifted(log_rr, 1) - log_rr]
    columns = [np.log(spread + 0.005) + 3 for spread in spreads]
    columns += [np.arcsinh(surprise / (spreads[1] + 0.01) / 2) for surprise in surprises]
    return np.column_stack(columns)


def onset_features(rr: np.ndarray) -> np.ndarray:
    """How abruptly the present rate began and ends, and how many beats away that is.

    A run of S beats starts from one beat to the next. In exercise the rate climbs smoothly.
    """
    level, beats = median_filter(np.log(rr), size=5, mode="mirror"), np.arange(len(rr))
    columns = []
    for way in (slice(None), slice(None, None, -1)):
        own = level[way].astype(np.float32)
        was_slower = (own[None, ::-1] > own[:, None] + SLOWER) & (beats[::-1] < beats[:, None])
        last, is_found = beats[::-1][was_slower.argmax(axis=1)], was_slower.any(axis=1)
        step = own[np.maximum(last - 1, 0)] - own[np.minimum(last + 2, beats)]
        nearness = 3 - np.log(np.abs(beats - last) + 1) / 2
        columns += [(is_found * 5 * step)[way], (is_found * nearness)[way]]
    return np.column_stack(columns)

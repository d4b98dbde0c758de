"""A beat's shape, relative to the other beats of the same recording. No label is used."""

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d
from scipy.signal import detrend

from ecgkit.beats.passages import QRS, WAVE_TIME, Passage
from ecgkit.features.rhythm import shifted, usual_interval

P_WAVE = (WAVE_TIME >= -0.27) & (WAVE_TIME < -0.06)
T_WAVE = (WAVE_TIME >= 0.08) & (WAVE_TIME < 0.36)
BROAD_QRS = np.abs(WAVE_TIME) < 0.12
# Detrending is linear, so one matrix does it, far faster than a fit for each passage.
DETREND = detrend(np.eye(P_WAVE.sum()))
MOST_NEIGHBOURS = 12
TINY = 1e-3  # Of the usual QRS height.


def beat_parts(waves: np.ndarray) -> list[np.ndarray]:
    """P wave, QRS complex and T wave. The P wave loses its slope, which is the last T wave's."""
    qrs, t_wave = waves[:, BROAD_QRS], waves[:, T_WAVE]
    p_wave = waves[:, P_WAVE] @ DETREND.astype(waves.dtype)
    return [p_wave, qrs - qrs.mean(axis=1, keepdims=True), t_wave]


def _rms(rows: np.ndarray) -> np.ndarray:
    return np.asarray(np.sqrt(np.mean(rows**2, axis=-1)) + TINY)


def _cosine_similarity(rows: np.ndarray, others: np.ndarray) -> np.ndarray:
    """The cosine between each row and its counterpart: 1 for the same shape."""
    return np.asarray(np.mean(rows * others, axis=-1) / (_rms(rows) * _rms(others)))


def on_time(rr: np.ndarray) -> np.ndarray:
    """Beats that are probably normal, even where they are few: those after a long RR interval."""
    log_rr = np.log(rr)
    lateness = log_rr - usual_interval(log_rr) + 0.5 * log_rr
    return np.asarray(lateness >= np.percentile(lateness, 70))


def shape_features(passage: Passage) -> np.ndarray:
    """How each wave differs from the commonest beat, from the on-time beat and from neighbours."""
    late = on_time(passage.rr)
    columns = []
    for part in beat_parts(passage.waves):
        commonest, on_time_median = np.median(part, axis=0), np.median(part[late], axis=0)
        nearby = np.median([shifted(part, by) for by in (-8, -5, -3, -2, -1, 1, 2, 3, 5, 8)], 0)
        scatter = np.percentile(_rms(part - commonest), 30)
        for template in (commonest, on_time_median, nearby):
            distance = _rms(part - template)
            columns += [2 * _cosine_similarity(part, template) - 1, np.log(distance / scatter)]
        distance = _rms(part - on_time_median)
        columns += [
            np.log(distance / _rms(on_time_median)) + 1,
            np.log(distance / median_filter(distance, size=15, mode="mirror")),
            2 * np.log(_rms(part) / _rms(on_time_median)),
            np.log(_rms(part - shifted(part, -1)) / scatter),
            np.full(len(part), np.log(scatter / _rms(on_time_median)) + 1),
        ]
    outline = _outline(passage.waves)
    return np.column_stack([*columns, outline, 2 * (outline - np.median(outline[late], axis=0))])


def _outline(waves: np.ndarray) -> np.ndarray:
    """Width, height, steepness and noise. Unlike a waveform, they mean the same in every lead."""
    qrs, time = waves[:, BROAD_QRS], WAVE_TIME[BROAD_QRS]
    slopes = np.gradient(qrs, axis=1)
    height = np.ptp(qrs, axis=1) + TINY
    widths = [_rms(values * time) / _rms(values) + TINY for values in (qrs, slopes)]
    columns = [
        2 * np.log(widths[0] / 0.035),
        2 * np.log(widths[1] / 0.035),
        np.log(height),
        2 * np.log(_rms(qrs) / _rms(slopes) / 2),
        2 * np.log((np.abs(slopes).max(axis=1) + TINY) / height * 3),
        np.log(_rms(waves[:, T_WAVE]) / height * 10) / 2,
        # A ventricular beat's T wave points away from its QRS complex.
        np.tanh(60 * waves[:, QRS].mean(axis=1) * waves[:, T_WAVE].mean(axis=1) / height**2),
        np.log(_rms(np.diff(waves[:, ~BROAD_QRS], 2, axis=1)) * 100) / 2,
        (qrs.max(axis=1) + qrs.min(axis=1)) / height,
    ]
    return np.column_stack(columns)


def nearest_neighbours(part: np.ndarray) -> np.ndarray:
    """For each row, the numbers of the rows most like it, itself included."""
    part = part.astype(np.float32)
    distances = np.sum(part**2, axis=1) - 2 * part @ part.T
    count = int(np.clip(len(part) // 8, 1, MOST_NEIGHBOURS))
    return np.argpartition(distances, count - 1, axis=1)[:, :count]


def p_wave_steadiness(passage: Passage) -> np.ndarray:
    """Whether the same P wave precedes beat after beat. In fibrillation there is none."""
    p_wave = beat_parts(passage.waves)[0]
    columns = []
    for span in (7, 41):
        mean = uniform_filter1d(p_wave, span, axis=0, mode="mirror")
        scatter = uniform_filter1d(_rms(p_wave - mean), span, mode="mirror")
        columns += [np.log(_rms(mean) / scatter), np.log(_rms(mean) * 40)]
    return np.column_stack([*columns, 2 * p_wave_agreement(passage.waves) - 1])


def p_wave_agreement(waves: np.ndarray) -> np.ndarray:
    """The usual cosine between one P wave and the next, around each beat."""
    p_wave = beat_parts(waves)[0]
    cosines = _cosine_similarity(p_wave, shifted(p_wave, -1))
    return np.asarray(median_filter(cosines, size=21, mode="mirror"))

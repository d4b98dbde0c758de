"""Each beat as a point, so that beats which deserve the same answer lie close together."""

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import percentile_filter, uniform_filter1d

from ecgkit.beats import CLASSES
from ecgkit.beats.passages import QRS, Passage
from ecgkit.features.likeness import beat_parts
from ecgkit.features.rhythm import interval_changes, shifted, usual_interval

SAMPLED = 3000  # Beats from which a recording's principal components are found.
# What each group of columns is multiplied by. Chosen on the training records' folds.
WEIGHTS = {
    "P wave": 0.13,
    "QRS, against its scatter": 0.13,
    "QRS": 0.32,
    "T wave": 0.17,
    "QRS size": 1.1,
    "noise": 0.3,
    "early": 3.0,
    "pause": 1.4,
    "interval": 1.7,
    "step": 1.8,
    "usual interval": 1.6,
    "irregularity": 0.3,
    "time": 0.25,
    "odds of S": 0.12,
    "odds of V": 0.1,
    "S nearby": 0.15,
    "after V": 0.3,
}


class BeatCollector:
    """Gathers a recording's passages: `waves` by lead, all one way up, and the intervals."""

    def __init__(self) -> None:
        self._waves: list[list[np.ndarray]] = []
        self._rr: list[np.ndarray] = []
        self._usual: dict[int, np.ndarray] = {}

    def add(self, leads: Sequence[Passage]) -> None:
        """A passage is turned by its own beats, which can go either way in a biphasic lead."""
        turned = []
        for place, lead in enumerate(leads):
            usual = np.median(lead.waves, axis=0)
            sign = 1 if usual[QRS] @ self._usual.setdefault(place, usual)[QRS] >= 0 else -1
            turned.append((sign * lead.waves).astype(np.float16))
        self._waves.append(turned)
        self._rr.append(leads[0].rr)

    def joined(self) -> tuple[list[np.ndarray], np.ndarray]:
        """Where the second lead is missing, its usual beat stands in."""
        waves = [
            np.concatenate(
                [
                    leads[place] if place < len(leads) else np.tile(usual, (len(leads[0]), 1))
                    for leads in self._waves
                ],
                dtype=np.float16,
            )
            for place, usual in self._usual.items()
        ]
        return waves, np.concatenate(self._rr)


def describe(waves: Sequence[np.ndarray], rr: np.ndarray, probabilities: np.ndarray) -> np.ndarray:
    """A row for each beat, of its shape, its timing and the first reading's probabilities."""
    groups = groups_of(waves, rr, probabilities)
    points = np.column_stack([weight * groups[name] for name, weight in WEIGHTS.items()])
    return np.asarray(points - np.median(points, axis=0), dtype=np.float32)


def groups_of(
    waves: Sequence[np.ndarray], rr: np.ndarray, probabilities: np.ndarray
) -> dict[str, np.ndarray]:
    by_lead = [beat_parts(lead.astype(np.float32)) for lead in waves]
    p_wave, qrs, t_wave = map(np.hstack, zip(*by_lead, strict=True))
    roughness = sum(np.abs(np.diff(lead[:, :34].astype(np.float32), 2)).mean(1) for lead in waves)
    log_rr = np.log(rr)
    usual, s, v = (
        usual_interval(log_rr),
        *(probabilities[:, CLASSES.index(label)] for label in "SV"),
    )
    smallest_changes = percentile_filter(interval_changes(log_rr)[0], 30, 21, mode="mirror")
    shape = _components(qrs, 6)
    return {
        "P wave": _against_scatter(_components(p_wave, 4)),
        "QRS, against its scatter": _against_scatter(shape),
        "QRS": shape,
        "T wave": _against_scatter(_components(t_wave, 3)),
        "QRS size": np.log(np.linalg.norm(qrs, axis=1) + 1e-3),
        "noise": np.log(roughness + 1e-3),
        "early": log_rr - usual,
        "pause": shifted(log_rr, 1) - usual,
        "interval": log_rr,
        "step": log_rr - shifted(log_rr, -1),
        "usual interval": usual,
        "irregularity": np.log(smallest_changes + 0.01),
        "time": np.linspace(0, 1.5, len(rr)),
        "odds of S": _log_odds(s),
        "odds of V": _log_odds(v),
        "S nearby": _log_odds(uniform_filter1d(s, 15, mode="mirror")),
        "after V": shifted(v, -1),
    }


def _components(rows: np.ndarray, count: int) -> np.ndarray:
    """Principal components around the median beat. A wild beat counts for less in finding them."""
    centred = rows - np.median(rows[:: len(rows) // SAMPLED + 1], axis=0)
    some = centred[:: len(rows) // SAMPLED + 1].astype(float)
    lengths = np.linalg.norm(some, axis=1) + 1e-9
    spread = (some / np.maximum(lengths, np.median(lengths))[:, None]).T @ some
    return np.asarray(centred @ np.linalg.eigh(spread)[1][:, -count:].astype(np.float32))


def _against_scatter(points: np.ndarray) -> np.ndarray:
    """In units of the usual beat's distance from the centre, with far points drawn in."""
    lengths = np.linalg.norm(points, axis=1, keepdims=True) + 1e-6
    return np.asarray(points / lengths * 2 * np.arcsinh(lengths / np.median(lengths) / 2.3))


def _log_odds(probabilities: np.ndarray) -> np.ndarray:
    return np.asarray(np.log((probabilities + 0.003) / (1.003 - probabilities)))

"""What a Holter report counts: runs of premature beats, pauses, and the heart rate."""

import numpy as np
import pandas as pd

from ecgkit.analysis.classification import Classification, beat_intervals
from ecgkit.analysis.quality import runs_of

RUN_BEATS = 3
PAUSE_SECONDS = 2.0
# The heart rate is a mean over this many RR intervals, so one premature beat sets no maximum.
RATE_BEATS = 8


def runs(result: Classification) -> pd.DataFrame:
    """Each run of three or more S or V beats, longest first. A gap in the signal ends a run."""
    times, labels = result.beats["time_s"].to_numpy(), result.beats["label"].to_numpy(str)
    follows = (labels[1:] == labels[:-1]) & np.isin(labels[1:], ["S", "V"])
    spans = runs_of(follows & np.isfinite(beat_intervals(result)[1:]))
    first, last = spans[np.diff(spans)[:, 0] >= RUN_BEATS - 1].T
    rate = 60 * (last - first) / (times[last] - times[first])
    columns = {"start_s": times[first], "label": labels[first], "beats": last - first + 1}
    table = pd.DataFrame(columns | {"rate": rate})
    return table.sort_values("beats", ascending=False, kind="stable", ignore_index=True)


def pauses(result: Classification) -> pd.DataFrame:
    """Each interval of two seconds or more, longest first."""
    intervals = beat_intervals(result)
    rows = np.flatnonzero(intervals >= PAUSE_SECONDS)
    starts = result.beats["time_s"].to_numpy()[rows] - intervals[rows]
    table = pd.DataFrame({"start_s": starts, "seconds": intervals[rows]})
    return table.sort_values("seconds", ascending=False, kind="stable", ignore_index=True)


def heart_rate(result: Classification) -> np.ndarray:
    """Beats a minute, around each beat. NaN near a gap."""
    count = min(RATE_BEATS, max(len(result.beats) - 1, 1))
    return np.asarray(60 / pd.Series(beat_intervals(result)).rolling(count, center=True).mean())

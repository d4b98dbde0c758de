"""A recording's odd stretches and beats in words, which stop short of a diagnosis."""

import numpy as np
import pandas as pd

from ecgkit.analysis.detection import heart_rate, is_possible
from ecgkit.analysis.lasting import FAST_RATE, WIDE_MS, fast_spans

LISTED_STRETCHES = 3
FEW_BEATS = 20
FEWEST_PACED = 3
FASTEST_HUMAN = 300  # Beats a minute, in a tachycardia.
MEANING_OF_N = "N means “like this recording's usual beat”, which need not be a healthy beat."
FLUTTER = (
    "Movement can look like this, but so can a dangerous rhythm, such as ventricular flutter or "
    "fibrillation."
)
_UNSEEN = "No beat is made up there."
# For each kind of stretch: what it is, and what follows.
WORDS = {
    "missing": ("The signal is missing", _UNSEEN),
    "flat": ("The signal is flat", _UNSEEN),
    "clipped": ("The signal is clipped", _UNSEEN),
    "noisy": ("The signal is noisy", "Distrust the beats there."),
    "no ECG": (
        "No heartbeat stands out",
        "There may be no ECG there, as with the electrodes off, or waves without distinct beats.",
    ),
    "paused": (
        "The signal is quiet, with no beat,",
        "That is how a pause looks, and a loose electrode can look the same.",
    ),
    "irregular": (
        "The rhythm looks like atrial fibrillation",
        "The model judges that by the intervals and the P waves, and noise can mislead it. Coming "
        "early says little there, so {s_beats}.",
    ),
}


def beat_notes(
    stretches: pd.DataFrame,
    peaks: np.ndarray,
    labels: np.ndarray,
    fs: float,
    first_paced: np.ndarray | None = None,
) -> list[str]:
    """Every note that a reader's answers can change.

    After answers, `first_paced` holds the samples that the model called Q.
    """
    return [
        *_stretch_notes(stretches, peaks[labels == "S"] / fs),
        *_pacing_notes(peaks[labels == "Q"], first_paced),
        *_fast_notes(peaks, fs),
        *_count_notes(peaks, fs),
    ]


def wave_notes(wide: np.ndarray, fluttering: np.ndarray) -> list[str]:
    """The notes on the shape of the waves. Both arguments hold (start, stop) in seconds."""
    said = []
    if len(fluttering):
        said.append(f"There are large, fast waves and no clear beats {_when(fluttering)} {FLUTTER}")
    if len(wide):
        said.append(
            f"The usual beat is wide {_when(wide)} Its QRS complex seems to last {WIDE_MS} ms or "
            "more, as in a bundle branch block or a rhythm that starts in the ventricles. "
            "Such beats can be called N."
        )
    return said


def _fast_notes(peaks: np.ndarray, fs: float) -> list[str]:
    spans = fast_spans(peaks, fs)
    if not len(spans) or heart_rate(peaks, fs) > FASTEST_HUMAN:
        return []
    return [
        f"The heart rate is fast, over {FAST_RATE} a minute, {_when(spans / fs)} That is normal in "
        "exercise. At rest it can be an abnormal rhythm, even where the beats are called N."
    ]


def _when(spans: np.ndarray) -> str:
    """The total time of these (start, stop) rows in seconds, and the first few of them."""
    listed = ", ".join(f"{start:.2f} to {stop:.2f} s" for start, stop in spans[:LISTED_STRETCHES])
    if len(spans) > LISTED_STRETCHES:
        listed += f" and {len(spans) - LISTED_STRETCHES:,} more"
    return f"for {np.diff(spans).sum():.2f} s: {listed}."


def _stretch_notes(stretches: pd.DataFrame, s_times: np.ndarray) -> list[str]:
    """A note for each kind of stretch, with its first few times."""
    said = []
    for kind, rows in stretches.groupby("kind"):
        spans = rows[["start_s", "stop_s"]].to_numpy()
        what, effect = WORDS[str(kind)]
        s_beats = "hardly a beat there is called S"
        if count := int(is_within(s_times, spans).sum()):
            s_beats = f"check the {count:,} beat(s) there that are called S"
        effect = effect.format(s_beats=s_beats)
        said.append(f"{what} {_when(spans)} {effect}")
    return said


def is_within(times: np.ndarray, spans: np.ndarray) -> np.ndarray:
    """For each time, whether it lies in one of the (start, stop) rows, which may overlap."""
    begun = np.searchsorted(np.sort(spans[:, 0]), times, "right")
    return np.asarray(begun > np.searchsorted(np.sort(spans[:, 1]), times))


def _pacing_notes(paced: np.ndarray, first_paced: np.ndarray | None) -> list[str]:
    if len(paced) < FEWEST_PACED:
        return []
    if first_paced is not None and not np.isin(paced, first_paced).all():
        # A reader also answers Q for a beat without a spike that fits no other class.
        return [
            f"{len(paced):,} beats are called Q, which means paced or unknown. If there is a "
            "pacemaker, distrust the labels of the beats between them."
        ]
    return [
        f"{len(paced):,} beats begin with a spike, as from a pacemaker, and are called Q. Distrust "
        "the labels of the beats between them."
    ]


def _count_notes(peaks: np.ndarray, fs: float) -> list[str]:
    said = []
    if not is_possible(peaks, fs):
        said.append(
            f"At {fs:g} Hz the heart rate is {heart_rate(peaks, fs):.0f} a minute, which is "
            "hardly possible for a human. Check the sampling rate, and give the right one with "
            "--fs. The model was made for humans, so do not trust its labels for an animal."
        )
    if len(peaks) < FEW_BEATS:
        said.append(
            f"With {len(peaks)} beat(s) there is little to compare a beat with, so the labels "
            "are unreliable. Record 30 seconds or more."
        )
    return said

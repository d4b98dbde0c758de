"""A recording's odd stretches in words. They describe the signal, and stop short of a diagnosis."""

import numpy as np
import pandas as pd

LISTED_STRETCHES = 3
FEWEST_PACED = 3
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
        "The intervals are irregular, with no steady P wave, which noise can imitate. Coming "
        "early says little there, so hardly a beat there is called S.",
    ),
}


def stretch_notes(stretches: pd.DataFrame) -> list[str]:
    """A note for each kind of stretch, with its first few times."""
    said = []
    for kind, rows in stretches.groupby("kind"):
        spans = rows[["start_s", "stop_s"]].to_numpy()
        listed = ", ".join(
            f"{start:.2f} to {stop:.2f} s" for start, stop in spans[:LISTED_STRETCHES]
        )
        if len(spans) > LISTED_STRETCHES:
            listed += f" and {len(spans) - LISTED_STRETCHES:,} more"
        what, effect = WORDS[str(kind)]
        said.append(f"{what} for {np.diff(spans).sum():.2f} s: {listed}. {effect}")
    return said


def pacing_notes(beats: pd.DataFrame) -> list[str]:
    """A note if there are paced beats."""
    paced = int((beats["label"] == "Q").sum())
    if paced < FEWEST_PACED:
        return []
    return [
        f"{paced:,} beats begin with a spike, as from a pacemaker, and are called Q. Distrust the "
        "labels of the beats between them."
    ]

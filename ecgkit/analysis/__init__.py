"""From a user's recording to a reading: its beats, their labels, and what was wrong with it."""

from ecgkit.analysis.classification import beat_intervals, classify
from ecgkit.analysis.proofreading import proofread
from ecgkit.analysis.scoring import score

__all__ = ["beat_intervals", "classify", "proofread", "score"]

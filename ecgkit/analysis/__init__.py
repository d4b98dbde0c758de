"""From a user's recording to a reading: its beats, their labels, and what was wrong with it."""

from ecgkit.analysis.classification import beat_intervals, classify

__all__ = ["beat_intervals", "classify"]

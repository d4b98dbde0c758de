"""From a user's recording to a reading: its beats, their labels, and what was wrong with it."""

from ecgkit.analysis.classification import beat_intervals, classify
from ecgkit.analysis.proofreading import proofread
from ecgkit.analysis.scoring import score
from ecgkit.analysis.stored_model import load_model, save_model

__all__ = ["beat_intervals", "classify", "load_model", "proofread", "save_model", "score"]

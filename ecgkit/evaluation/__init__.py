"""From labels to figures: the confusion matrix, its scores, and what the papers published."""

from ecgkit._runtime.moved import moved_names
from ecgkit.evaluation.calibration import reliability
from ecgkit.evaluation.metrics import Confusion, compare, confusion, labelled
from ecgkit.evaluation.patients import by_record, intervals, paired_intervals, pooled

__all__ = [
    "Confusion",
    "by_record",
    "compare",
    "confusion",
    "intervals",
    "labelled",
    "paired_intervals",
    "pooled",
    "published_accuracy",
    "reliability",
]

__getattr__ = moved_names(__name__)

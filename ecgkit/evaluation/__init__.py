"""From labels to figures: the confusion matrix, its scores, and what the papers published."""

from ecgkit.evaluation.metrics import Confusion, compare, confusion
from ecgkit.evaluation.published import published_accuracy

__all__ = ["Confusion", "compare", "confusion", "published_accuracy"]

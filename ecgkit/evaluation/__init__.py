"""From labels to figures: the confusion matrix, its scores, and what the papers published."""

from ecgkit.evaluation.metrics import Confusion, compare, confusion, labelled
from ecgkit.evaluation.published import published_accuracy

__all__ = ["Confusion", "compare", "confusion", "labelled", "published_accuracy"]

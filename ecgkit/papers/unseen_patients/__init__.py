"""Our own classifier for unseen patients: lesson 11's, and the one that `classify` ships."""

from ecgkit.analysis.stored_model import load_model
from ecgkit.papers.unseen_patients.examples import ds2_examples, training_examples
from ecgkit.papers.unseen_patients.experiment import f1_table, run, warm_cache  # noqa: F401
from ecgkit.papers.unseen_patients.model import IDEAS, fit, on_nsv, score, split_fold

__all__ = [
    "IDEAS",
    "ds2_examples",
    "f1_table",
    "fit",
    "load_model",
    "on_nsv",
    "score",
    "split_fold",
    "training_examples",
]

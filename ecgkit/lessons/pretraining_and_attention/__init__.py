"""Lesson 20: what attention looks at, and what pretraining is worth."""

from ecgkit.lessons.pretraining_and_attention.widgets import labels_explorer

__all__ = ["labels_explorer"]

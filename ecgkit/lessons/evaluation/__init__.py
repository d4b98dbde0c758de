"""Lesson 04: the same votes, scored under each protocol and weighting."""

from ecgkit.lessons.evaluation.widgets import protocol_explorer

__all__ = ["protocol_explorer"]

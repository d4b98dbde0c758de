"""Checks for the exercises. Each lesson's are in `lessonNN`, named after the function to write."""

from ecgkit.exercises.checking import check

__all__ = ["check"]

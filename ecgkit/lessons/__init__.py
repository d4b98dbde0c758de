"""A folder for each lesson, named as its notebook is: its figures, widgets and exercise checks."""

from ecgkit.lessons.checking import check

__all__ = ["check"]

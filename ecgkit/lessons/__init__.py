"""A folder for each lesson, named as its notebook is: its figures, widgets and exercise checks."""

from ecgkit.lessons.checking import check
from ecgkit.lessons.waiting import announce_slow_cells

__all__ = ["check"]


announce_slow_cells()

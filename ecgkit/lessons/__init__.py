"""A folder for each lesson, named as its notebook is: its figures, widgets, checks and quiz."""

from ecgkit.lessons.challenges import training_patients
from ecgkit.lessons.checking import check
from ecgkit.lessons.quizzes import quiz
from ecgkit.lessons.waiting import announce_slow_cells

__all__ = ["check", "quiz", "training_patients"]


announce_slow_cells()

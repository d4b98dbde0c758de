"""A folder for each lesson, named as its notebook is: its figures, widgets, checks and quiz."""

from ecgkit.lessons.challenges import training_patients
from ecgkit.lessons.checking import check
from ecgkit.lessons.kernel import set_up_kernel
from ecgkit.lessons.own import exercise
from ecgkit.lessons.quizzes import quiz

__all__ = ["check", "exercise", "quiz", "training_patients"]


set_up_kernel()

"""Lesson 17: active learning: the student's answers, their effect, and how to choose a query."""

from ecgkit._runtime.moved import moved_names
from ecgkit.lessons.ten_answers.figures import compare_answers, plot_gain, plot_ways, plot_worth
from ecgkit.lessons.ten_answers.patients import PATIENTS, record_file, try_way
from ecgkit.lessons.ten_answers.widgets import bandwidth_explorer, mistakes_explorer

__all__ = [
    "PATIENTS",
    "bandwidth_explorer",
    "compare_answers",
    "mistakes_explorer",
    "plot_gain",
    "plot_ways",
    "plot_worth",
    "record_file",
    "try_way",
]
__all__ += ["reach_explorer"]  # For `import *` in an older copy of a lesson.

__getattr__ = moved_names(__name__)

"""Lesson 17: active learning: the student's answers, their effect, and how to choose a query."""

from ecgkit.lessons.ten_answers.figures import compare_answers, plot_gain, plot_ways, plot_worth
from ecgkit.lessons.ten_answers.patients import PATIENTS, record_file, try_way
from ecgkit.lessons.ten_answers.widgets import mistakes_explorer, reach_explorer

__all__ = [
    "PATIENTS",
    "compare_answers",
    "mistakes_explorer",
    "plot_gain",
    "plot_ways",
    "plot_worth",
    "reach_explorer",
    "record_file",
    "try_way",
]

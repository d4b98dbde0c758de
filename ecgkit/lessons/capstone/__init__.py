"""Lesson 18: the exam on new patients."""

from ecgkit.lessons.capstone.examination import Exam, exam, last_exam
from ecgkit.lessons.capstone.figures import plot_ranking

__all__ = ["Exam", "exam", "last_exam", "plot_ranking"]

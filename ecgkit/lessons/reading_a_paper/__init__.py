"""Lesson 19: the scoreboard, beside the published figures."""

from ecgkit.lessons.reading_a_paper.figures import plot_intervals, plot_three_scores

__all__ = ["plot_intervals", "plot_three_scores"]

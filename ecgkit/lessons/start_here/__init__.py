"""Lesson 00's widget: one slider that trades common beats against rare ones."""

from ecgkit.lessons.start_here.widgets import first_slider

__all__ = ["first_slider"]

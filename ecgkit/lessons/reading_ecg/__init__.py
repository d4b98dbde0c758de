"""Lesson 01: the waves of a beat, and a browser for the records."""

from ecgkit.lessons.reading_ecg.figures import plot_annotations, plot_leads, plot_waves
from ecgkit.lessons.reading_ecg.widgets import record_browser

__all__ = ["plot_annotations", "plot_leads", "plot_waves", "record_browser"]

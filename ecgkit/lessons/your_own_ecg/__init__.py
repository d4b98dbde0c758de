"""Lesson 13: upload a recording or name its path, then scroll through its labelled beats."""

from ecgkit.lessons.your_own_ecg.example import EXAMPLE_RECORD, example_file
from ecgkit.lessons.your_own_ecg.figures import plot_recording, plot_summary, view_recording
from ecgkit.lessons.your_own_ecg.widgets import RecordingScreen

__all__ = [
    "EXAMPLE_RECORD",
    "RecordingScreen",
    "example_file",
    "plot_recording",
    "plot_summary",
    "view_recording",
]

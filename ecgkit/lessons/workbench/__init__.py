"""Lesson 12: the workbench. Its screen and figures are in `ecgkit.workbench.screen`."""

"""Lesson 09: what SMOTE makes, and how many beats each network learns from."""

from ecgkit._runtime.moved import moved_names
from ecgkit.lessons.decomposition.figures import networks_picture, plot_smote

__all__ = ["networks_picture", "plot_smote"]
__all__ += ["decomposition_explorer"]  # For `import *` in an older copy of the lesson.

__getattr__ = moved_names(__name__)

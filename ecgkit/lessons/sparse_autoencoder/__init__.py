"""Lesson 05: a sparse autoencoder's reconstructions, filters and code space."""

from ecgkit._runtime.moved import moved_names
from ecgkit.lessons.sparse_autoencoder.figures import (
    filters_picture,
    plot_autoencoder,
    view_autoencoder,
    view_patients,
)

__all__ = ["filters_picture", "plot_autoencoder", "view_autoencoder", "view_patients"]
__all__ += ["autoencoder_explorer"]  # For `import *` in an older copy of the lesson.

__getattr__ = moved_names(__name__)

"""Lesson 09's still figures."""

import numpy as np
from matplotlib.figure import Figure

from ecgkit.views.style import COLOURS, INK, new_figure


def plot_smote(time: np.ndarray, beat: np.ndarray, other: np.ndarray, new: np.ndarray) -> Figure:
    """Two real S beats, and synthetic ones between them."""
    figure, ax = new_figure()
    ax.plot(time, new.T, color=COLOURS["S"], linewidth=0.8)
    ax.plot(time, beat, color=INK, label="a real S beat")
    ax.plot(time, other, color=INK, linestyle="--", label="another real S beat")
    ax.plot([], color=COLOURS["S"], label="synthetic beats")
    ax.set(xlabel="time from R (s)", ylabel="mV")
    ax.legend(frameon=False)
    return figure

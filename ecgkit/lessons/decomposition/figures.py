"""Lesson 09's still figures."""

import numpy as np
from matplotlib.figure import Figure

from ecgkit.views.style import COLOURS, INK, new_figure


def plot_smote(time: np.ndarray, beat: np.ndarray, other: np.ndarray, new: np.ndarray) -> Figure:
    """Plot two real S beats, and the synthetic beats that SMOTE interpolates between them.

    Parameters
    ----------
    time
        The time of each sample in seconds from the R peak, with the shape (samples,).
    beat, other
        The two real beats in mV, each with the shape (samples,).
    new
        The synthetic beats in mV, with the shape (beats, samples).

    Returns
    -------
    matplotlib.figure.Figure
        One panel with all the beats.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.lessons.decomposition import plot_smote
    >>> time = np.linspace(-0.2, 0.2, 100)
    >>> beat, other = np.exp(-((time / 0.02) ** 2)), np.exp(-((time / 0.04) ** 2))
    >>> new = beat + np.array([[0.25], [0.5], [0.75]]) * (other - beat)
    >>> figure = plot_smote(time, beat, other, new)
    >>> figure.axes[0].get_legend_handles_labels()[1]
    ['a real S beat', 'another real S beat', 'synthetic beats']
    """
    figure, ax = new_figure()
    ax.plot(time, new.T, color=COLOURS["S"], linewidth=0.8)
    ax.plot(time, beat, color=INK, label="a real S beat")
    ax.plot(time, other, color=INK, linestyle="--", label="another real S beat")
    ax.plot([], color=COLOURS["S"], label="synthetic beats")
    ax.set(xlabel="time from R (s)", ylabel="mV")
    ax.legend(frameon=False)
    return figure

"""Lesson 09's still figures."""

from itertools import combinations
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ecgkit.beats import BeatIndex
from ecgkit.views.charts import Axis, Panel, Shapes, outline
from ecgkit.views.style import COLOURS, FADED, INK, colour, new_figure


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


def networks_picture(system: Any, beats: BeatIndex) -> Panel:
    """Draw how many beats each network learns from: the real ones, and those of SMOTE.

    Parameters
    ----------
    system
        The trained system "ssae".
    beats
        Test beats, from `index_beats`.

    Returns
    -------
    Panel
        A chart for the argument `picture` of `knob_explorer`.

    Examples
    --------
    >>> from ecgkit.beats import index_beats
    >>> from ecgkit.lessons.decomposition import networks_picture
    >>> from ecgkit.systems import get_system
    >>> beats = index_beats(["106", "119", "208", "209"]).of_classes("NSV")
    >>> system = get_system("ssae", per_class=50, encoder_epochs=1, epochs=1)
    >>> networks_picture(system.fit(beats), beats).title
    'Training beats'
    """
    counts = system.training_counts_
    if system.strategy == "oaa":
        total = sum(counts.values())
        problems = [{label: count, "rest": total - count} for label, count in counts.items()]
    elif system.strategy == "oao":
        problems = [dict(pair) for pair in combinations(counts.items(), 2)]
    else:
        problems = [counts]
    bars = [
        (1.2 * number + (side - (len(own) - 1) / 2) * 0.42, label, count, max(own.values()))
        for number, own in enumerate(problems)
        for side, (label, count) in enumerate(own.items())
    ]
    places, labels, real, largest = (np.array(column) for column in zip(*bars, strict=True))
    raised = np.maximum(real, np.round(system.smote_ratio * largest))
    sides, colours = (places - 0.19, places + 0.19), list(map(colour, labels.tolist()))
    marks = [
        Shapes(*outline(*sides, 0, real), colours),
        Shapes(*outline(*sides, real, raised), FADED, label="made by SMOTE"),
    ]
    ticks = dict(zip(places.tolist(), labels.tolist(), strict=True))
    across = Axis(
        f"{len(problems)} network{'s' * (len(problems) > 1)}",
        (places[0] - 0.3, places[-1] + 0.3),
        ticks,
    )
    return Panel(marks, "Training beats", across, Axis("", (0, 1.05 * raised.max())))

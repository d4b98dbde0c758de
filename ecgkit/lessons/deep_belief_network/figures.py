"""Lesson 08's still figures."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ecgkit.beats import BeatIndex
from ecgkit.views.charts import Axis, Lines, Panel
from ecgkit.views.charts.still import draw_panel
from ecgkit.views.signals import few_beats
from ecgkit.views.style import FADED, new_figure

UNITS_SHOWN = 6


def weights_panel(time: np.ndarray, weights: np.ndarray, title: str, last: np.ndarray) -> Panel:
    """The units that are strongest in the `last` matrix, so that rows can be compared."""
    ranked = last if last.shape == weights.shape else weights
    strongest = np.argsort(-np.linalg.norm(ranked, axis=0))[:UNITS_SHOWN]
    shown = weights[:, strongest] / (1.6 * np.abs(weights[:, strongest]).max())
    places = np.arange(len(strongest))[:, None]
    marks = [
        Lines(time[[0, -1]], places * [1, 1], FADED, 0.6),
        Lines(time, shown.T + places, width=1.2),
    ]
    units = Axis("hidden unit", ticks=dict(enumerate(map(str, strongest))))
    return Panel(marks, title, Axis("time from R (s)"), units)


def plot_weights(time: np.ndarray, weights: dict[str, np.ndarray]) -> Figure:
    """Plot the weights of six hidden units as waveforms.

    The units are those with the largest weights in the last matrix, so that you can follow the same
    units from panel to panel. A matrix of another shape shows its own largest.

    Parameters
    ----------
    time
        The time of each input in seconds from the R peak, with the shape (inputs,).
    weights
        Weight matrices with the shape (inputs, hidden units), by the title of their panel.

    Returns
    -------
    matplotlib.figure.Figure
        A panel for each matrix. Each panel is scaled to its own largest weight.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.lessons.deep_belief_network import plot_weights
    >>> start = np.random.default_rng(0).normal(size=(56, 20))
    >>> figure = plot_weights(np.linspace(-0.3, 0.5, 56), {"The random start": start})
    >>> len(figure.axes[0].get_yticks())
    6
    """
    figure, axes = new_figure(1, len(weights), size=(9, 3.2), squeeze=False)
    for ax, (title, matrix) in zip(axes[0], weights.items(), strict=True):
        draw_panel(ax, weights_panel(time, matrix, title, [*weights.values()][-1]))
    return figure


def selection_picture(system: Any, beats: BeatIndex) -> Panel:
    """Draw a beat, and mark the samples that forward selection has kept.

    Parameters
    ----------
    system
        The trained system "dbn".
    beats
        Test beats, from `index_beats`.

    Returns
    -------
    Panel
        A chart for the argument `picture` of `knob_explorer`.

    Examples
    --------
    >>> from ecgkit.beats import index_beats
    >>> from ecgkit.lessons.deep_belief_network import selection_picture
    >>> from ecgkit.systems import get_system
    >>> beats = index_beats(["106", "119", "208", "209"]).of_classes("NSV")
    >>> system = get_system("dbn", protocol="intra", per_class=30, selected_features=5, epochs=1)
    >>> selection_picture(system.fit(beats), beats).title
    'What the networks read'
    """
    shown, kept = system.cut(few_beats(beats, 1)[:1]), system.features_["select"].order_
    time, beat = shown.time, shown.x[0]
    samples = kept[kept < len(beat)]
    said = f"{len(samples)} samples; also {len(kept) - len(samples)} of the SODP's features"
    marks = [
        Lines(time, beat, FADED),
        Lines(time[samples], beat[samples], width=0, marker="D", size=6, label=said),
    ]
    return Panel(marks, "What the networks read", Axis("time from R (s)"), Axis("scaled amplitude"))

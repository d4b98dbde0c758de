"""Lesson 04b's figures: beats in the plane of two features, and a boundary between them."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from ecgkit.beats import Beats
from ecgkit.views.charts import Axis, Lines, Panel, Picture, Scene, rule
from ecgkit.views.charts.stage import Stage
from ecgkit.views.charts.still import draw_scene
from ecgkit.views.signals import class_points
from ecgkit.views.style import COLOURS, INK, MARKERS

LIMITS, PIXELS, MOST_DOTS = (-3.5, 3.5), 70, 200
AXES = Axis("timing (left: early)", LIMITS), Axis("width (up: wide)", LIMITS)
TICKS = np.linspace(*LIMITS, 2 * PIXELS + 1)[1::2]
GRID = np.stack(np.meshgrid(TICKS, TICKS), axis=-1).reshape(-1, 2)


def view_plane(x: np.ndarray, beats: Beats) -> Stage:
    """Show each beat as a point in the plane of two features. Click a point to see its beat.

    Parameters
    ----------
    x
        Two standardised features of each beat, with the shape (beats, 2). The first is its timing,
        and the second is the width of its QRS complex.
    beats
        The beats that the rows of `x` describe, in the same order.

    Returns
    -------
    Stage
        The interactive chart. Make it the last line of a cell to show it.

    Examples
    --------
    >>> import numpy as np
    >>> from scipy.stats import zscore
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.lessons.neural_networks import view_plane
    >>> beats = load_beats("119", filter="baseline")
    >>> width = np.abs(beats.x).sum(axis=1) / np.abs(beats.x).max(axis=1)
    >>> chart = view_plane(zscore(np.column_stack([beats.rr[:, 0], width])), beats)
    >>> len(chart.panels)
    1
    """
    clouds = class_points(x[:, 0], x[:, 1], beats.labels, beats.records, beats.samples)
    return Stage(Scene([Panel(clouds, "", *AXES)], height=300))


def boundary_panel(probabilities: np.ndarray, x: np.ndarray, y: np.ndarray, title: str) -> Panel:
    """Some of the beats, over the probability of V at each point of `GRID`."""
    # Wide limits keep the colours pale, so that the beats stay visible.
    shades = Picture(probabilities.reshape(PIXELS, PIXELS), LIMITS, LIMITS, limits=(-1, 2))
    every = len(x) // MOST_DOTS + 1
    x, y = x[::every].clip(*LIMITS), y[::every]
    dots = [
        Lines(
            x[y == target, 0],
            x[y == target, 1],
            COLOURS[label],
            0,
            marker=MARKERS[label],
            size=4,
            label=label,
        )
        for target, label in enumerate("NV")
    ]
    return Panel([shades, *dots], title, *AXES)


def plot_boundaries(
    models: Mapping[str, Callable[[np.ndarray], np.ndarray]], x: np.ndarray, y: np.ndarray
) -> Figure:
    """Plot the decision boundary of each model in the plane of two features.

    The background is red where the model predicts V, and blue where it predicts N. At most 200
    beats are drawn over it.

    Parameters
    ----------
    models
        Functions by the title of their panel. Each takes features with the shape (points, 2), and
        returns the probability of V for each point.
    x
        Two standardised features of each beat, with the shape (beats, 2). The first is its timing,
        and the second is the width of its QRS complex.
    y
        The target of each beat, 1 for V and 0 for N, with the shape (beats,).

    Returns
    -------
    matplotlib.figure.Figure
        A panel for each model.

    Examples
    --------
    >>> import numpy as np
    >>> from scipy.special import expit
    >>> from ecgkit.lessons.neural_networks import plot_boundaries
    >>> x, y = np.array([[1, -1], [0, -1], [-1, 1], [-2, 1]]), np.array([0, 0, 1, 1])
    >>> figure = plot_boundaries({"one neuron": lambda x: expit(x @ [-2, 2])}, x, y)
    >>> len(figure.axes)
    1
    """
    panels = [boundary_panel(model(GRID), x, y, name) for name, model in models.items()]
    return draw_scene(Scene(panels, height=310))


def losses_panel(
    steps: Sequence[int], training: Sequence[float], validation: Sequence[float], mark: int
) -> Panel:
    """Both losses over a logarithmic axis of steps, with a line at the step `mark`."""
    places = np.log10(steps)
    marks = [
        rule(x=np.log10(mark), colour=INK, dash="dotted"),
        Lines(places, training, label="training"),
        Lines(places, validation, COLOURS["S"], 2.5, "dashed", label="validation"),
    ]
    ticks = {power: f"{10**power:,}" for power in range(5)}
    top = float(np.ceil(2 * max(*training, *validation)) / 2)
    return Panel(marks, "Loss", Axis("step", (0, places[-1]), ticks), Axis("", (0, top)))


def plot_overfitting(
    steps: Sequence[int], training: Sequence[float], validation: Sequence[float]
) -> Figure:
    """Plot the training loss and the validation loss against the step of gradient descent.

    A dotted line marks the lowest validation loss, where early stopping would keep the weights.

    Parameters
    ----------
    steps
        The steps at which the losses were measured, in rising order. They must be at least 1,
        because the axis is logarithmic.
    training, validation
        The loss at each of these steps, on the training beats and on the validation beats.

    Returns
    -------
    matplotlib.figure.Figure
        One panel with both curves.

    Examples
    --------
    >>> from ecgkit.lessons.neural_networks import plot_overfitting
    >>> figure = plot_overfitting([1, 10, 100], [0.7, 0.3, 0.1], [0.7, 0.4, 0.6])
    >>> figure.axes[0].get_xlabel()
    'step'
    """
    best = steps[int(np.argmin(validation))]
    return draw_scene(Scene([losses_panel(steps, training, validation, best)]))

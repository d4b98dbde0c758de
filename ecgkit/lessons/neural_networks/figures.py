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
    """Each beat at its two standardised features. A click on one shows it."""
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
    """For each named function from features to V's probability: red where it says V."""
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
    """The two losses after these steps. The dotted line marks the lowest validation loss."""
    best = steps[int(np.argmin(validation))]
    return draw_scene(Scene([losses_panel(steps, training, validation, best)]))

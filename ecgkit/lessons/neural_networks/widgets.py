"""Lesson 04b's widgets."""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from ecgkit.lessons.neural_networks.figures import GRID, boundary_panel, losses_panel
from ecgkit.lessons.neural_networks.network import (
    Weights,
    cross_entropy,
    descend,
    logits,
    random_weights,
)
from ecgkit.views.charts import Axis, Lines, Panel, Picture, Scene
from ecgkit.views.controls import slider, steps
from ecgkit.views.explorer import Explorer

WEIGHTS, MOST_STEPS = (-8, 8), 30
RATES = (0.03, 0.1, 0.3, 1, 3, 10, 30, 100)
SHOWN_STEPS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000)
PATH = "#D81B60"


class Descent(NamedTuple):
    """A neuron's two weights and its loss, at the start and after each step."""

    path: np.ndarray
    losses: np.ndarray


def descent_explorer(x: np.ndarray, y: np.ndarray) -> Explorer:
    """Explore gradient descent on one neuron with two weights and no bias.

    The widget shows the neuron's decision boundary, its path over the loss surface, and the loss
    after each step.

    Parameters
    ----------
    x
        Two standardised features of each beat, with the shape (beats, 2). The first is its timing,
        and the second is the width of its QRS complex.
    y
        The target of each beat, 1 for V and 0 for N, with the shape (beats,).

    Returns
    -------
    Explorer
        The widget. Its controls are `w1` and `w2` (the initial weights), `rate` (the learning rate)
        and `count` (the number of steps).

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.lessons.neural_networks import descent_explorer
    >>> x, y = np.array([[1, -1], [0, -1], [-1, 1], [-2, 1]]), np.array([0, 0, 1, 1])
    >>> explorer = descent_explorer(x, y)
    >>> explorer.controls["count"].value = 10
    >>> explorer.result.path.shape  # both weights, at the start and after each step
    (11, 2)
    """
    x, y = np.array(x), np.array(y)
    ticks = np.linspace(*WEIGHTS, 97)[1::2]
    losses = [cross_entropy(np.c_[ticks, np.full_like(ticks, w2)] @ x.T, y) for w2 in ticks]
    # Bands of equal ratio, like the contours of a map.
    bands = np.floor(3 * np.log(losses / np.min(losses)))
    landscape = Picture(bands, WEIGHTS, WEIGHTS, "Greys", (0, 1.6 * bands.max()))

    def compute(w1: float, w2: float, rate: float, count: int) -> Descent:
        path = [np.array([w1, w2])]
        for _ in range(count):
            path.append(path[-1] - rate * x.T @ (expit(x @ path[-1]) - y) / len(y))
        return Descent(np.array(path), cross_entropy(np.array(path) @ x.T, y))

    def draw(descent: Descent) -> Scene:
        path, losses = descent.path.clip(*WEIGHTS), descent.losses
        walk: list[Picture | Lines] = [
            landscape,
            Lines(path[:, 0], path[:, 1], PATH, marker="o", size=4),
            Lines(path[-1:, 0], path[-1:, 1], PATH, 0, marker="D", size=10),
        ]
        curve = [Lines(np.arange(len(losses)), losses, marker="o", size=4)]
        height = Axis("", (0, float(np.ceil(losses.max()))))
        panels = [
            boundary_panel(expit(GRID @ descent.path[-1]), x, y, "What the neuron says"),
            Panel(walk, "The loss (light: low)", Axis("w₁", WEIGHTS), Axis("w₂", WEIGHTS)),
            Panel(curve, "Loss after each step", Axis("step", (0, MOST_STEPS)), height),
        ]
        return Scene(panels, height=300)

    def describe(descent: Descent) -> str:
        (w1, w2), right = descent.path[-1], np.mean((x @ descent.path[-1] > 0) == y)
        loss = descent.losses[-1]
        return f"w₁ {w1:.1f}, w₂ {w2:.1f}: loss {loss:.3f}, {right:.0%} of the beats right."

    controls = {
        "w1": slider("Start w₁", 4, *WEIGHTS, 0.5, width=400),
        "w2": slider("Start w₂", -3, *WEIGHTS, 0.5, width=400),
        "rate": steps("Learning rate", 1, RATES, width=400),
        "count": slider("Steps", 5, 0, MOST_STEPS, width=400),
    }
    return Explorer(controls, compute, draw, describe)


class Training(NamedTuple):
    """The beats that were trained on, and the weights and both losses at `SHOWN_STEPS`."""

    rows: np.ndarray
    weights: list[Weights]
    training: list[float]
    validation: list[float]


def overfitting_explorer(
    x: np.ndarray, y: np.ndarray, x_validation: np.ndarray, y_validation: np.ndarray
) -> Explorer:
    """Explore how overfitting depends on the size of a network and of its training set.

    The widget shows the decision boundary over the training and the validation beats, and both
    losses over 5,000 steps. The widget trains once when it is made, and again when you press Train
    with new settings.

    Parameters
    ----------
    x, x_validation
        The standardised timing and width of the training beats and of the validation beats, each
        with the shape (beats, 2).
    y, y_validation
        Their targets, 1 for V and 0 for N, each with the shape (beats,).

    Returns
    -------
    Explorer
        The widget. Its controls are `hidden` (the number of hidden units), `beats` (the number of
        training beats) and `step`, which moves through the training without repeating it.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.lessons.neural_networks import overfitting_explorer
    >>> x = np.random.default_rng(0).normal(size=(200, 2))
    >>> y = 1.0 * (x[:, 1] > x[:, 0])
    >>> explorer = overfitting_explorer(x[:100], y[:100], x[100:], y[100:])
    >>> list(explorer.controls)
    ['hidden', 'beats', 'step']
    """
    x, y, x_validation, y_validation = map(np.array, (x, y, x_validation, y_validation))

    @cache
    def trained(hidden: int, beats: int) -> Training:
        rows = np.random.default_rng(0).permutation(len(x))[:beats]
        path = descend(random_weights(hidden), x[rows], y[rows], SHOWN_STEPS[-1])
        kept = [path[step] for step in SHOWN_STEPS]
        losses = (
            [float(cross_entropy(logits(weights, inputs), targets)) for weights in kept]
            for inputs, targets in ((x[rows], y[rows]), (x_validation, y_validation))
        )
        return Training(rows, kept, *losses)

    def compute(hidden: int, beats: int, step: int) -> tuple[Training, int]:
        return trained(hidden, beats), SHOWN_STEPS.index(step)

    def draw(result: tuple[Training, int]) -> Scene:
        run, at = result
        probabilities = expit(logits(run.weights[at], GRID))
        panels = [
            boundary_panel(probabilities, x[run.rows], y[run.rows], "Training beats"),
            boundary_panel(probabilities, x_validation, y_validation, "Validation patients"),
            losses_panel(SHOWN_STEPS, run.training, run.validation, SHOWN_STEPS[at]),
        ]
        return Scene(panels, height=300)

    def describe(result: tuple[Training, int]) -> str:
        run, at = result
        return (
            f"Training loss {run.training[at]:.2f}, validation loss {run.validation[at]:.2f}. "
            f"The lowest validation loss is {min(run.validation):.2f}."
        )

    controls = {
        "hidden": steps("Hidden units", 8, (1, 2, 4, 8, 16, 32), width=260),
        "beats": steps("Training beats", 60, (20, 60, 200, 1000), width=270),
        "step": steps("Step", SHOWN_STEPS[-1], SHOWN_STEPS, width=270),
    }
    return Explorer(controls, compute, draw, describe, button="Train", instant=["step"])

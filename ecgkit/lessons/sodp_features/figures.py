"""Lesson 07's still figures."""

import numpy as np
from matplotlib import patches
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgkit.beats import Beats
from ecgkit.features import ForwardSelection, ellipse, sodp
from ecgkit.views.signals import typical_beats
from ecgkit.views.style import FADED, INK, MARKERS, colour, new_figure


def draw_cloud(ax: Axes, beat: np.ndarray, label: str) -> None:
    x, y = sodp(beat)
    sd1, sd2, _, angle = map(float, ellipse(x, y))
    ax.plot(x, y, ".", color=colour(label), markersize=3)
    outline = patches.Ellipse((0, 0), 2 * sd1, 2 * sd2, angle=np.degrees(angle), fill=False)
    ax.add_patch(outline).set(color=INK, zorder=3)
    ax.set(xlabel="X: this step", aspect="equal")


def plot_sodp(beats: Beats) -> Figure:
    """A typical beat of each class, above its difference plot and ellipse."""
    typical = typical_beats(beats)
    figure, axes = new_figure(
        2, len(typical), size=(9, 3.9), sharex="row", sharey="row", squeeze=False
    )
    for (top, bottom), (label, beat) in zip(axes.T, typical.items(), strict=True):
        top.plot(beats.time, beat, color=colour(label), linewidth=1)
        top.set(title=label, xlabel="time from R (s)")
        draw_cloud(bottom, beat, label)
    axes[0, 0].set_ylabel("scaled amplitude")
    axes[1, 0].set_ylabel("Y: the next step")
    return figure


def plot_ellipse_features(beats: Beats, examples: int = 120) -> Figure:
    """SD1 against SD2, for the first beats of each class."""
    figure, ax = new_figure(size=(7, 3.4))
    for label in beats.counts():
        fitted = ellipse(*sodp(beats.x[beats.labels == label][:examples]))
        ax.scatter(fitted.sd1, fitted.sd2, 14, colour(label), marker=MARKERS[label], label=label)
    ax.set(xlabel="SD1 (scaled amplitude)", ylabel="SD2 (scaled amplitude)", yscale="log")
    figure.legend(loc="outside right center", frameon=False)
    return figure


def plot_selection(beats: Beats, selection: ForwardSelection) -> Figure:
    """The chosen samples on a typical beat, and the held-out error after each choice."""
    figure, (left, right) = new_figure(1, 2, size=(9, 3), width_ratios=(5, 2))
    beat = next(iter(typical_beats(beats).values()))
    samples = selection.order_[selection.order_ < len(beat)]
    left.plot(beats.time, beat, color=FADED)
    left.plot(beats.time[samples], beat[samples], "|", color=INK, label="chosen")
    first = samples[:10]
    left.plot(beats.time[first], beat[first], "o", color=INK, mfc="none", ms=9, label="first ten")
    left.set(xlabel="time from R (s)", ylabel="scaled amplitude")
    left.legend(frameon=False)
    right.plot(np.arange(1, len(selection.errors_) + 1), selection.errors_, color=INK)
    right.set(xlabel="features chosen", ylabel="held-out squared error")
    return figure

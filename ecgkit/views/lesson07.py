"""Lesson 07: difference plots, their ellipses, and where the selected features lie."""

from dataclasses import dataclass

import numpy as np
from matplotlib import patches
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgkit.beats import Beats, scale
from ecgkit.features import ForwardSelection, central_tendency, ellipse, sodp
from ecgkit.views.explorer import Explorer, menu, slider, steps
from ecgkit.views.style import FADED, INK, MARKERS, colour, fix_margins, new_figure

__all__ = ["plot_ellipse_features", "plot_selection", "plot_sodp", "sodp_explorer"]


def typical_beats(beats: Beats) -> dict[str, np.ndarray]:
    """For each class, a copy of the beat that is nearest to the class's median."""
    typical = {}
    for label in beats.counts():
        own = beats.x[beats.labels == label]
        typical[label] = own[np.abs(own - np.median(own, axis=0)).sum(axis=1).argmin()].copy()
    return typical


def _draw_cloud(ax: Axes, beat: np.ndarray, label: str) -> None:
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
        _draw_cloud(bottom, beat, label)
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


@dataclass(frozen=True, eq=False)
class Scrub:
    """A beat, the sample under the cursor, and the radius of the CTM's circle."""

    label: str
    time: np.ndarray
    beat: np.ndarray
    sample: int
    radius: float


def _draw(scrub: Scrub) -> Figure:
    figure, (left, right) = new_figure(1, 2, size=(9, 3.6), width_ratios=(3, 2))
    three = slice(scrub.sample, scrub.sample + 3)
    left.plot(scrub.time, scrub.beat, color=colour(scrub.label), linewidth=1)
    left.axvline(scrub.time[scrub.sample], color=FADED, linewidth=0.8)
    left.plot(scrub.time[three], scrub.beat[three], "o", color=INK, markersize=4)
    left.set(xlabel="time from R (s)", ylabel="scaled amplitude", title=f"Class {scrub.label}")
    _draw_cloud(right, scrub.beat, scrub.label)
    right.add_patch(patches.Circle((0, 0), scrub.radius, fill=False, ls="--", ec=INK, zorder=3))
    right.plot(*sodp(scrub.beat[three]), "*", color=INK, markersize=13)
    reach = max(0.2, 1.15 * np.abs(np.diff(scrub.beat)).max())
    right.set(xlim=(-reach, reach), ylim=(-reach, reach), ylabel="Y: the next step")
    right.set_title("Ellipse (solid), CTM circle (dashed)", fontsize=10)
    return fix_margins(figure, wspace=0.22)


def _describe(scrub: Scrub) -> str:
    x, y = sodp(scrub.beat)
    sd1, sd2, area, _ = ellipse(x, y)
    return (
        f"The star is at X {x[scrub.sample]:.3f}, Y {y[scrub.sample]:.3f}. SD1 {sd1:.4f}, "
        f"SD2 {sd2:.4f}, area {area:.5f}, CTM {central_tendency(x, y, scrub.radius):.2f}."
    )


def sodp_explorer(beats: Beats) -> Explorer:
    """Move through a typical beat, and follow its point on the difference plot."""
    typical, time = typical_beats(beats), beats.time
    hiss = np.random.default_rng(0).standard_normal(len(time))

    def compute(label: str, sample: int, noise: float, radius: float) -> Scrub:
        return Scrub(label, time, scale(typical[label] + noise * hiss), sample, radius)

    controls = {
        "label": menu("Class", typical),
        "sample": slider("Sample", max(beats.before - 6, 0), 0, len(time) - 3),
        "noise": steps("Noise", 0, (0, 0.005, 0.01, 0.02, 0.04)),
        "radius": steps("CTM radius", 0.02, (0.005, 0.01, 0.02, 0.05, 0.1)),
    }
    return Explorer(controls, compute, _draw, _describe)

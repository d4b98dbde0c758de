"""Lesson 07's widget."""

from dataclasses import dataclass

import numpy as np
from matplotlib import patches
from matplotlib.figure import Figure

from ecgkit.beats import Beats, scale
from ecgkit.features import central_tendency, ellipse, sodp
from ecgkit.lessons.sodp_features.figures import draw_cloud
from ecgkit.views.explorer import Explorer, menu, slider, steps
from ecgkit.views.signals import typical_beats
from ecgkit.views.style import FADED, INK, colour, fix_margins, new_figure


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
    draw_cloud(right, scrub.beat, scrub.label)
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

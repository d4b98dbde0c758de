"""Lesson 07's widget."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ecgkit.beats import BeatIndex, Beats, scale
from ecgkit.features import central_tendency, ellipse, sodp
from ecgkit.views.charts import (
    Axis,
    Lines,
    Panel,
    Scene,
    rule,
)
from ecgkit.views.controls import menu, slider, steps
from ecgkit.views.explorer import Explorer
from ecgkit.views.signals import few_beats, typical_beats
from ecgkit.views.style import DASHES, colour


@dataclass(frozen=True, eq=False)
class Cursor:
    """A beat, the sample under the cursor, and the radius of the CTM's circle."""

    label: str
    time: np.ndarray
    beat: np.ndarray
    sample: int
    radius: float


def _ring(long: float, short: float, angle: float = 0) -> tuple[np.ndarray, np.ndarray]:
    turn = np.linspace(0, 2 * np.pi, 60)
    points = (long * np.cos(turn) + 1j * short * np.sin(turn)) * np.exp(1j * angle)
    return points.real, points.imag


def _draw(cursor: Cursor) -> Scene:
    three, ink, (x, y) = (
        slice(cursor.sample, cursor.sample + 3),
        colour(cursor.label),
        sodp(cursor.beat),
    )
    sd1, sd2, _, angle = map(float, ellipse(x, y))
    beat = [
        rule(x=cursor.time[cursor.sample]),
        Lines(cursor.time, cursor.beat, ink),
        Lines(cursor.time[three], cursor.beat[three], width=0, marker="o", size=6),
    ]
    cloud = [
        Lines(x, y, ink, width=0, marker="o", size=4),
        Lines(*_ring(sd1, sd2, angle), label="ellipse"),
        Lines(*_ring(cursor.radius, cursor.radius), dash="dashed", label="CTM circle"),
        Lines(*sodp(cursor.beat[three]), width=0, marker="D", size=11, label="cursor"),
    ]
    limit = max(0.2, np.ceil(11.5 * np.abs(x).max()) / 10)
    this, following = (Axis(name, (-limit, limit)) for name in ("X: this step", "Y: the next step"))
    beat_axes = Axis("time from R (s)"), Axis("scaled amplitude", (-0.05, 1.05))
    panels = [
        Panel(beat, f"Class {cursor.label}", *beat_axes),
        Panel(cloud, "Its difference plot", this, following, share=0.7, square=True),
    ]
    return Scene(panels, height=350)


def _describe(cursor: Cursor) -> str:
    x, y = sodp(cursor.beat)
    sd1, sd2, area, _ = ellipse(x, y)
    return (
        f"The diamond is at X {x[cursor.sample]:.3f}, Y {y[cursor.sample]:.3f}. SD1 {sd1:.4f}, "
        f"SD2 {sd2:.4f}, area {area:.5f}, CTM {central_tendency(x, y, cursor.radius):.2f}."
    )


def sodp_explorer(beats: Beats) -> Explorer:
    """Move a cursor through a beat, and follow its point on the second-order difference plot.

    The widget also gives the ellipse's features and the central tendency measure (CTM), which is
    the fraction of the points that lie inside a circle.

    Parameters
    ----------
    beats
        Labelled beats, each scaled from 0 to 1. The beat nearest to each class's median is shown.

    Returns
    -------
    Explorer
        The widget. Its controls are `label` (the class), `sample` (the cursor), `noise` (the
        standard deviation of added white noise) and `radius` (of the CTM's circle).

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.lessons.sodp_features import sodp_explorer
    >>> explorer = sodp_explorer(load_beats("119", scaling="minmax"))
    >>> explorer.controls["sample"].value = 100
    >>> float(explorer.result.time[explorer.result.sample])  # the R peak
    0.0
    """
    typical, time = typical_beats(beats), beats.time
    white_noise = np.random.default_rng(0).standard_normal(len(time))

    def compute(label: str, sample: int, noise: float, radius: float) -> Cursor:
        return Cursor(label, time, scale(typical[label] + noise * white_noise), sample, radius)

    controls = {
        "label": menu("Class", typical),
        "sample": slider("Sample", max(beats.before - 6, 0), 0, len(time) - 3),
        "noise": steps("Noise", 0, (0, 0.005, 0.01, 0.02, 0.04)),
        "radius": steps("CTM radius", 0.05, (0.005, 0.01, 0.02, 0.05, 0.1)),
    }
    return Explorer(controls, compute, _draw, _describe)


def ellipse_picture(system: Any, beats: BeatIndex) -> Panel:
    """Draw the ellipse of one beat of each class, and the circle of the CTM.

    Parameters
    ----------
    system
        The trained system "linear".
    beats
        Test beats, from `index_beats`.

    Returns
    -------
    Panel
        A chart for the argument `picture` of `knob_explorer`.

    Examples
    --------
    >>> from ecgkit.beats import index_beats
    >>> from ecgkit.lessons.sodp_features import ellipse_picture
    >>> from ecgkit.systems import get_system
    >>> beats = index_beats(["106", "119", "208", "209"]).of_classes("NSV")
    >>> system = get_system("linear", per_class=50, sodp=True)
    >>> ellipse_picture(system.fit(beats), beats).title
    'The middle of the SODP'
    """
    shown, marks, nothing = system.cut(few_beats(beats, 1)), [], np.empty((2, 0))
    for beat, label in zip(shown.x, shown.labels.tolist(), strict=True):
        sd1, sd2, _, angle = map(float, ellipse(*sodp(beat)))
        x, y = _ring(sd1, sd2, angle) if system.sodp else nothing
        marks += [
            Lines(*sodp(beat), colour(label), 0, opacity=0.4, marker="o", size=3),
            Lines(x, y, colour(label), 2, DASHES.get(label, "dashdot"), label=label),
        ]
    x, y = _ring(system.radius, system.radius) if system.sodp and system.radius else nothing
    marks.append(Lines(x, y, width=1, label="CTM"))
    limit = 0.12 * np.ptp(shown.x)
    this, following = (Axis(name, (-limit, limit)) for name in ("X: this step", "Y: the next step"))
    return Panel(marks, "The middle of the SODP", this, following)

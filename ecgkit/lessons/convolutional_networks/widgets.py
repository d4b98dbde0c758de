"""Lesson 15's widgets."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ecgkit.beats import BeatIndex, Beats
from ecgkit.features.recurrence import RecurrencePlot, embed
from ecgkit.features.scalogram import scalogram
from ecgkit.lessons.convolutional_networks.figures import (
    SAME_AS,
    examples,
)
from ecgkit.views.charts import (
    Axis,
    Lines,
    Panel,
    Picture,
    Scene,
    rule,
)
from ecgkit.views.controls import menu, steps
from ecgkit.views.explorer import Explorer
from ecgkit.views.style import INK, colour

DASHES: Any = "solid", "dotted"
SHOWN_KERNELS = 8
HAT_FREQUENCY = 0.25  # Cycles per sample that the Mexican hat of scale 1 responds to most.


def _beat(time: np.ndarray, beat: np.ndarray, label: str) -> Lines:
    return Lines(time, beat, colour(SAME_AS.get(label, label)))


@dataclass(frozen=True, eq=False)
class Scaled:
    """A beat and its scalogram."""

    label: str
    beat: np.ndarray
    scales: np.ndarray
    image: np.ndarray


def scalogram_explorer(beats: Beats) -> Explorer:
    """Explore how the range of scales changes a beat's scalogram.

    You can also add 60 Hz mains hum or an offset of 1 mV, and see which scales respond.

    Parameters
    ----------
    beats
        Beats in mV. One representative beat of each class is shown.

    Returns
    -------
    Explorer
        The widget. Its controls are `label` (the class), `fault` (what is added), and `smallest`
        and `largest` (scales, in samples).

    Examples
    --------
    >>> from ecgkit.lessons.convolutional_networks import sample_beats, scalogram_explorer
    >>> explorer = scalogram_explorer(sample_beats(("119",), 20))
    >>> explorer.controls["fault"].value = "60 Hz hum"
    >>> explorer.result.image.shape  # scales, samples
    (48, 280)
    """
    chosen, time, fs = examples(beats), beats.time, beats.fs
    faults = {"none": 0, "60 Hz hum": np.sin(120 * np.pi * time), "1 mV offset": 1}

    def compute(label: str, smallest: int, largest: int, fault: str) -> Scaled:
        beat, scales = chosen[label] + faults[fault], np.geomspace(smallest, largest, 48)
        return Scaled(label, beat, scales, scalogram(beat, scales))

    def draw(shown: Scaled) -> Scene:
        marks, seconds = [_beat(time, shown.beat, shown.label)], Axis("time from R (s)")
        for scale, dash in zip(shown.scales[[0, -1]], DASHES, strict=True):
            t = time * fs / scale
            hat = (1 - t**2) * np.exp(-(t**2) / 2)
            marks.append(Lines(time, hat, INK, 1, dash, label=f"hat of scale {scale:.0f}"))
        (low, high), limit = np.log2(shown.scales[[0, -1]]), np.abs(shown.image).max()
        picture = Picture(shown.image, (time[0], time[-1]), (low, high), limits=(-limit, limit))
        octaves = Axis("scale (samples)", (high, low), {power: str(2**power) for power in range(8)})
        panels = [
            Panel(marks, shown.label, seconds, Axis("mV")),
            Panel([picture], "Red is positive, blue negative", seconds, octaves),
        ]
        return Scene(panels, height=300)

    def describe(shown: Scaled) -> str:
        high, low = HAT_FREQUENCY * fs / shown.scales[[0, -1]]
        strongest = shown.scales[np.abs(shown.image).max(axis=1).argmax()]
        return (
            f"The rows run from {high:.3g} Hz down to {low:.2g} Hz. "
            f"The strongest answer is at scale {strongest:.1f}."
        )

    controls = {
        "label": menu("Class", chosen),
        "fault": menu("Add", faults),
        "smallest": steps("Smallest scale", 2, (1, 2, 4, 8)),
        "largest": steps("Largest scale", 64, (12, 16, 32, 64, 128)),
    }
    return Explorer(controls, compute, draw, describe)


@dataclass(frozen=True, eq=False)
class Embedded:
    """A window, its states and its recurrence plot."""

    label: str
    states: np.ndarray
    delay: int
    image: np.ndarray


def recurrence_explorer(windows: Beats) -> Explorer:
    """Explore how the time-delay embedding changes a recurrence plot.

    The widget shows a window, the path of its states, and its recurrence plot.

    Parameters
    ----------
    windows
        Stretches of signal in mV, as `Beats`. The lesson's are two seconds long. One representative
        window of each class is shown.

    Returns
    -------
    Explorer
        The widget. Its controls are `label` (the class), `dimension` (the number of samples in a
        state), `delay` (their distance, in samples) and `size` (the image's side, in pixels).

    Examples
    --------
    >>> from ecgkit.lessons.convolutional_networks import recurrence_explorer, sample_beats
    >>> explorer = recurrence_explorer(sample_beats(("119",), 20, window=(360, 360)))
    >>> explorer.controls["size"].value = 32
    >>> explorer.result.image.shape
    (32, 32)
    """
    chosen, time, fs = examples(windows), windows.time, windows.fs

    def compute(label: str, dimension: int, delay: int, size: int) -> Embedded:
        rows = chosen[label][None]
        image = RecurrencePlot(dimension, delay, size=size).fit(rows).images(rows)[0, ..., 0]
        return Embedded(label, embed(rows[0], dimension, delay), delay, image)

    def draw(shown: Embedded) -> Scene:
        now, later = shown.states[:, 0], shown.states[:, min(1, shown.states.shape[1] - 1)]
        second = f"x(t + {shown.delay})" if shown.states.shape[1] > 1 else "x(t) again"
        window, span = chosen[shown.label], (time[0], time[len(shown.states) - 1])
        heights, seconds = (window.min() - 0.1, window.max() + 0.1), (time[0], time[-1])
        picture = Picture(shown.image, span, span, "gray", (0, 1))
        path_axes = Axis("x(t) (mV)", heights), Axis(f"{second} (mV)", heights)
        plot_axes = Axis("time (s)", seconds), Axis("time (s)", seconds)
        panels = [
            Panel([_beat(time, window, shown.label)], shown.label, Axis("time (s)"), Axis("mV")),
            Panel([Lines(now, later, width=1)], "Path of the states", *path_axes, square=True),
            Panel([picture], "Black is near, white far", *plot_axes, square=True),
        ]
        return Scene(panels, height=270)

    def describe(shown: Embedded) -> str:
        span = (shown.states.shape[1] - 1) * shown.delay
        pixel = len(shown.states) / len(shown.image)
        return f"A state spans {1000 * span / fs:.0f} ms, and a pixel {1000 * pixel / fs:.0f} ms."

    controls = {
        "label": menu("Class", chosen),
        "dimension": steps("Dimension", 2, (1, 2, 3, 5, 8)),
        "delay": steps("Delay", 6, (1, 3, 6, 12, 24, 48)),
        "size": steps("Pixels", 64, (16, 32, 64, 128, 256)),
    }
    return Explorer(controls, compute, draw, describe)


def kernels_picture(system: Any, beats: BeatIndex) -> Panel:
    """Draw the trained kernels of the first convolution, up to eight of them.

    Parameters
    ----------
    system
        The trained system "cwt-cnn".
    beats
        Test beats, from `index_beats`.

    Returns
    -------
    Panel
        A chart for the argument `picture` of `knob_explorer`.

    Examples
    --------
    >>> from ecgkit.beats import index_beats
    >>> from ecgkit.lessons.convolutional_networks import kernels_picture
    >>> from ecgkit.systems import get_system
    >>> beats = index_beats(["106", "119", "208", "209"]).of_classes("NSV")
    >>> system = get_system("cwt-cnn", per_class=30, epochs=1)
    >>> kernels_picture(system.fit(beats), beats).title
    'Kernels: red +, blue −'
    """
    kernels = system.classifier_.weights_[0][:, :, 0, :SHOWN_KERNELS].transpose(2, 0, 1)
    count, high, wide = kernels.shape
    tiles = np.pad(kernels / np.abs(kernels).max(), ((0, SHOWN_KERNELS - count), (0, 0), (0, 0)))
    image = np.vstack([np.hstack(list(pair)) for pair in tiles.reshape(-1, 2, high, wide)])
    rows = SHOWN_KERNELS // 2
    borders = [rule(x=1, colour="black"), *(rule(y=y, colour="black") for y in range(1, rows))]
    across = Axis(f"each {wide} wide in time, {high} high in scale", ticks=())
    marks: list[Picture | Lines] = [Picture(image, (0, 2), (rows, 0)), *borders]
    return Panel(marks, "Kernels: red +, blue −", across, Axis(ticks=()))

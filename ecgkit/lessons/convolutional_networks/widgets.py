"""Lesson 15's widgets."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ecgkit.beats import Beats
from ecgkit.features.recurrence import RecurrencePlot, embed
from ecgkit.features.scalogram import scalogram
from ecgkit.lessons.convolutional_networks.figures import (
    draw_beat,
    draw_plot,
    draw_scalogram,
    examples,
)
from ecgkit.views.explorer import Explorer, menu, steps
from ecgkit.views.style import FADED, INK, new_figure

HAT_FREQUENCY = 0.25  # Cycles per sample that the Mexican hat of scale 1 answers to most.


def _panels(count: int) -> tuple[Figure, Any]:
    """Panels with fixed margins, which halves the time of a widget's redraw."""
    figure, axes = new_figure(1, count, size=(9, 3.1))
    figure.set_layout_engine(None)
    figure.subplots_adjust(left=0.08, right=0.98, bottom=0.21, top=0.9, wspace=0.13 * count)
    return figure, axes


@dataclass(frozen=True, eq=False)
class Scaled:
    """A beat and its scalogram."""

    label: str
    beat: np.ndarray
    scales: np.ndarray
    image: np.ndarray


def scalogram_explorer(beats: Beats) -> Explorer:
    """Choose the range of scales, and add hum or an offset to see which rows it reaches."""
    chosen, time, fs = examples(beats), beats.time, beats.fs
    faults = {"none": 0, "60 Hz hum": np.sin(120 * np.pi * time), "1 mV offset": 1}

    def compute(label: str, smallest: int, largest: int, fault: str) -> Scaled:
        beat, scales = chosen[label] + faults[fault], np.geomspace(smallest, largest, 48)
        return Scaled(label, beat, scales, scalogram(beat, scales))

    def draw(shown: Scaled) -> Figure:
        figure, (left, right) = _panels(2)
        draw_beat(left, time, shown.beat, shown.label)
        for scale, style in zip(shown.scales[[0, -1]], "-:", strict=True):
            t = time * fs / scale
            hat = (1 - t**2) * np.exp(-(t**2) / 2)
            left.plot(time, hat, style, color=INK, linewidth=0.8, label=f"hat of scale {scale:.0f}")
        left.legend(loc="upper right", frameon=False, fontsize=9)
        left.set(xlabel="time from R (s)", ylabel="mV")
        draw_scalogram(right, time, shown.scales, shown.image, np.abs(shown.image).max())
        right.set(ylabel="scale (samples)", title="red is positive, blue negative")
        return figure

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
    """Change the embedding, and watch the path of the states and the plot."""
    chosen, time, fs = examples(windows), windows.time, windows.fs

    def compute(label: str, dimension: int, delay: int, size: int) -> Embedded:
        rows = chosen[label][None]
        image = RecurrencePlot(dimension, delay, size=size).fit(rows).images(rows)[0, ..., 0]
        return Embedded(label, embed(rows[0], dimension, delay), delay, image)

    def draw(shown: Embedded) -> Figure:
        figure, (left, middle, right) = _panels(3)
        draw_beat(left, time, chosen[shown.label], shown.label)
        left.set(xlabel="time (s)", ylabel="mV")
        now, later = shown.states[:, 0], shown.states[:, min(1, shown.states.shape[1] - 1)]
        middle.plot(now, later, ".-", color=FADED, mfc=INK, mew=0, markersize=4, linewidth=0.8)
        second = f"x(t + {shown.delay})" if shown.states.shape[1] > 1 else "x(t) again"
        middle.set(xlabel="x(t) (mV)", ylabel=f"{second} (mV)", title="path of the states")
        draw_plot(right, time[: len(shown.states)], shown.image)
        right.set(ylabel="time (s)", title="black is near, white far")
        return figure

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

"""Lesson 15: three images of a beat, and where a network looks."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgkit.beats import Beats, load_beats, subsample
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.features.mowpt import packet_bands
from ecgkit.features.recurrence import RecurrencePlot, embed
from ecgkit.features.scalogram import scalogram
from ecgkit.views.explorer import Explorer, menu, steps
from ecgkit.views.style import FADED, INK, colour, new_figure

__all__ = [
    "plot_packet_bands",
    "plot_recurrence",
    "plot_saliency",
    "plot_scalograms",
    "recurrence_explorer",
    "sample_beats",
    "scalogram_explorer",
]

HAT_FREQUENCY = 0.25  # Cycles per sample that the Mexican hat of scale 1 answers to most.
SAME_AS = {"APC": "S", "PVC": "V"}


def sample_beats(records: tuple[str, ...], per_class: int, **cut: Any) -> Beats:
    """At most `per_class` N, S and V beats of each record. Every `cut` gives the same beats."""
    parts = [subsample(load_beats(name, **cut), per_class) for name in records]
    columns: dict[str, Any] = {
        column: np.concatenate([getattr(part, column) for part in parts])
        for column in ("x", "labels", "symbols", "records", "samples", "rr")
    }
    beats = replace(parts[0], **columns)
    return beats[np.isin(beats.labels, INTER_CLASSES)]


def examples(beats: Beats) -> dict[str, np.ndarray]:
    """For each class, a beat that is more like the class's median than two thirds of them.

    The very likest would be a slow one, with no neighbour in its window.
    """
    chosen = {}
    for label in beats.counts():
        own = beats.x[beats.labels == label]
        centred = own - np.median(own, axis=1, keepdims=True)
        likeness = centred @ np.median(centred, axis=0) / (np.linalg.norm(centred, axis=1) + 1e-9)
        chosen[label] = own[np.argsort(likeness)[2 * len(own) // 3]].copy()
    return chosen


def _panels(count: int) -> tuple[Figure, Any]:
    """Panels with fixed margins, which halves the time of a widget's redraw."""
    figure, axes = new_figure(1, count, size=(9, 3.1))
    figure.set_layout_engine(None)
    figure.subplots_adjust(left=0.08, right=0.98, bottom=0.21, top=0.9, wspace=0.13 * count)
    return figure, axes


def _draw_beat(ax: Axes, time: np.ndarray, beat: np.ndarray, label: str) -> None:
    ax.plot(time, beat, color=colour(SAME_AS.get(label, label)), linewidth=1.1)
    ax.set(title=label, xlim=(time[0], time[-1]))


def _draw_scalogram(
    ax: Axes, time: np.ndarray, scales: np.ndarray, image: np.ndarray, limit: float
) -> Any:
    # On an axis of octaves, since a logarithmic one is slow to draw.
    low, high = np.log2(scales[[0, -1]])
    look: dict[str, Any] = {"cmap": "RdBu_r", "vmin": -limit, "vmax": limit, "aspect": "auto"}
    drawn = ax.imshow(image, extent=(time[0], time[-1], high, low), **look)
    octaves = np.arange(np.ceil(low), np.floor(high) + 1)
    ax.set_yticks(octaves, [f"{2**octave:g}" for octave in octaves])
    ax.set_xlabel("time from R (s)")
    return drawn


def plot_scalograms(beats: Beats) -> Figure:
    """A beat of each class above its scalogram, all in one colour scale."""
    chosen, scales = examples(beats), np.geomspace(2, 64, 48)
    images = scalogram(list(chosen.values()), scales)
    figure, axes = new_figure(2, len(chosen), size=(9, 4), sharex=True, sharey="row", squeeze=False)
    for (top, bottom), label, image in zip(axes.T, chosen, images, strict=True):
        _draw_beat(top, beats.time, chosen[label], label)
        drawn = _draw_scalogram(bottom, beats.time, scales, image, np.abs(images).max())
    figure.colorbar(drawn, ax=axes[1], label="coefficient")
    axes[0, 0].set_ylabel("mV")
    axes[1, 0].set_ylabel("scale (samples)")
    return figure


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
        _draw_beat(left, time, shown.beat, shown.label)
        for scale, style in zip(shown.scales[[0, -1]], "-:", strict=True):
            t = time * fs / scale
            hat = (1 - t**2) * np.exp(-(t**2) / 2)
            left.plot(time, hat, style, color=INK, linewidth=0.8, label=f"hat of scale {scale:.0f}")
        left.legend(loc="upper right", frameon=False, fontsize=9)
        left.set(xlabel="time from R (s)", ylabel="mV")
        _draw_scalogram(right, time, shown.scales, shown.image, np.abs(shown.image).max())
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


def plot_packet_bands(beats: Beats, level: int = 4, shown: int = 4) -> Figure:
    """A beat of each class, and its lowest bands."""
    chosen, width = examples(beats), beats.fs / 2 ** (level + 1)
    options = {"sharex": True, "sharey": "row", "squeeze": False}
    figure, axes = new_figure(shown + 1, len(chosen), size=(9, 4.8), **options)
    for column, (label, beat) in zip(axes.T, chosen.items(), strict=True):
        _draw_beat(column[0], beats.time, beat, label)
        for ax, band in zip(column[1:], packet_bands(beat, level=level), strict=False):
            ax.plot(beats.time, band, color=INK, linewidth=0.9)
        column[-1].set_xlabel("time from R (s)")
    names = ["beat", *(f"{n * width:.0f}–{(n + 1) * width:.0f} Hz" for n in range(shown))]
    for ax, name in zip(axes[:, 0], names, strict=True):
        ax.set_ylabel(f"{name}\n(mV)", fontsize=9)
    return figure


def plot_saliency(panels: Mapping[str, tuple[Beats, np.ndarray]]) -> Figure:
    """For each named (beats, result of `occlusion`), each class's mean loss over its mean beat."""
    labels = next(iter(panels.values()))[0].counts()
    size = (9, 0.4 + 1.9 * len(panels))
    figure, axes = new_figure(len(panels), len(labels), size=size, sharey=True, squeeze=False)
    for row, (name, (beats, lost)) in zip(axes, panels.items(), strict=True):
        for ax, label in zip(row, labels, strict=True):
            own = beats.labels == label
            ax.fill_between(beats.time, 100 * lost[own].mean(axis=0), color=colour(label), lw=0)
            behind = ax.twinx()
            behind.plot(beats.time, beats.x[own].mean(axis=0), color=INK, linewidth=0.8)
            behind.set_axis_off()
            ax.set_title(f"{name}: {label}", fontsize=10)
        row[0].set_ylabel("probability lost\n(points)")
    for ax in axes[-1]:
        ax.set_xlabel("time from R (s)")
    return figure


def _draw_plot(ax: Axes, time: np.ndarray, image: np.ndarray) -> None:
    span = (time[0], time[-1])
    ax.imshow(image, cmap="gray", vmin=0, vmax=1, origin="lower", extent=(*span, *span))
    ax.set_xlabel("time (s)")


def plot_recurrence(windows: Beats) -> Figure:
    """A window of each class, above the recurrence plot that the network gets."""
    chosen = examples(windows)
    rows = list(chosen.values())
    images = RecurrencePlot().fit(rows).images(rows)[..., 0]
    options = {"sharex": True, "sharey": "row", "squeeze": False}
    figure, axes = new_figure(2, len(chosen), size=(9, 3.3), **options)
    for (top, bottom), (label, window), image in zip(axes.T, chosen.items(), images, strict=True):
        _draw_beat(top, windows.time, window - np.median(window), label)
        _draw_plot(bottom, windows.time, image)
    axes[0, 0].set_ylabel("mV")
    axes[1, 0].set_ylabel("time (s)")
    return figure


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
        _draw_beat(left, time, chosen[shown.label], shown.label)
        left.set(xlabel="time (s)", ylabel="mV")
        now, later = shown.states[:, 0], shown.states[:, min(1, shown.states.shape[1] - 1)]
        middle.plot(now, later, ".-", color=FADED, mfc=INK, mew=0, markersize=4, linewidth=0.8)
        second = f"x(t + {shown.delay})" if shown.states.shape[1] > 1 else "x(t) again"
        middle.set(xlabel="x(t) (mV)", ylabel=f"{second} (mV)", title="path of the states")
        _draw_plot(right, time[: len(shown.states)], shown.image)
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

"""Plots of a classified recording: the strip, the heart rate, the Poincaré plot, mean beats."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgkit.analysis import beat_intervals
from ecgkit.analysis.classification import Classification
from ecgkit.beats import CLASSES
from ecgkit.lessons.your_own_ecg.example import is_simulated_recording
from ecgkit.views.signals import draw_strip
from ecgkit.views.style import COLOURS, FADED, INK, MARKERS, new_figure

MOST_POINTS = 1500  # Of each class. A day has 100,000 beats.
MEAN_BEAT_SECONDS = (-0.25, 0.4)


def _figure(result: Classification, *shape: int, **options: Any) -> tuple[Figure, Any]:
    figure, axes = new_figure(*shape, **options)
    if figure.get_supxlabel() and not is_simulated_recording(result):
        figure.supxlabel("")
    return figure, axes


def _amplitude(result: Classification) -> str:
    return result.unit or "the file's units"


def _rows_by_class(result: Classification) -> dict[str, np.ndarray]:
    labels = result.beats["label"].to_numpy()
    found = {label: np.flatnonzero(labels == label) for label in CLASSES}
    return {
        label: rows[:: len(rows) // MOST_POINTS + 1] for label, rows in found.items() if len(rows)
    }


def _scatter(ax: Axes, result: Classification, x: np.ndarray, y: np.ndarray) -> None:
    for label, rows in _rows_by_class(result).items():
        ax.plot(x[rows], y[rows], MARKERS[label], color=COLOURS[label], ms=3, label=label)


def plot_recording(result: Classification, at: float = 0, seconds: float = 10) -> Figure:
    """The labelled strip around `at` seconds, above the heart rate of the whole recording."""
    figure, (strip, trace) = _figure(result, 2, size=(9.4, 3.7), height_ratios=(3, 2))
    duration, beats = len(result.signal) / result.fs, result.beats
    start = max(min(at - seconds / 2, duration - seconds), 0)
    peaks, labels = beats["sample"].to_numpy(), beats["label"].to_numpy()
    draw_strip(strip, result.signal, result.fs, start, seconds, peaks, labels)
    strip.set(xlabel="", ylabel=_amplitude(result))
    if at:
        strip.plot(at, 0.02, "^", color=INK, transform=strip.get_xaxis_transform())
    faults = result.stretches
    visible = faults[(faults["stop_s"] > start) & (faults["start_s"] < start + seconds)]
    for kind, first, last in visible.head(40).itertuples(index=False):
        strip.axvspan(first, last, color=FADED, alpha=0.3, linewidth=0)
        if last - first > seconds / 20:
            strip.text(max(first, start), 0.04, f" {kind}", transform=strip.get_xaxis_transform())

    _scatter(trace, result, beats["time_s"].to_numpy(), 60 / beat_intervals(result))
    trace.axvspan(start, start + seconds, facecolor="none", edgecolor=INK)
    trace.set(xlabel="time (s)", ylabel="beats a minute", xlim=(0, duration))
    trace.legend(frameon=False, loc="center left", bbox_to_anchor=(1, 0.5), handletextpad=0)
    return figure


def mean_beats(result: Classification) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """Seconds from the peak, and each class's mean over its whole beats, around zero."""
    offsets = np.arange(*np.rint(np.multiply(MEAN_BEAT_SECONDS, result.fs)).astype(int))
    offsets = offsets[:: int(result.fs // 1000) + 1]
    peaks, means = result.beats["sample"].to_numpy(), {}
    for label, rows in _rows_by_class(result).items():
        places = peaks[rows, None] + offsets
        waves = result.signal[places[(places[:, 0] >= 0) & (places[:, -1] < len(result.signal))]]
        waves = waves[np.isfinite(waves).all(axis=1)]
        if len(waves):
            means[label] = (waves - np.median(waves, axis=1, keepdims=True)).mean(axis=0)
    return offsets / result.fs, means


def plot_summary(result: Classification) -> Figure:
    """The Poincaré plot, and the mean beat of each class."""
    time, means = mean_beats(result)
    figure, (cloud, *panels) = _figure(result, 1, 1 + max(len(means), 2), size=(9.4, 2.6))
    before = beat_intervals(result)
    _scatter(cloud, result, before, np.r_[before[1:], np.nan])
    reach = 1.1 * min(np.fmax.reduce(before, initial=1), 3)
    cloud.axline((0, 0), slope=1, color=FADED, linewidth=0.8, zorder=0)
    cloud.set(xlabel="interval before (s)", ylabel="interval after (s)", aspect="equal")
    cloud.set(xlim=(0, reach), ylim=(0, reach))
    cloud.set_title("Poincaré plot", fontsize=10)
    counts = result.beats["label"].value_counts()
    for ax, (label, wave) in zip(panels, means.items(), strict=False):
        ax.plot(time, wave, color=COLOURS[label])
        ax.plot([], [], MARKERS[label], color=COLOURS[label], ms=4, label=label)
        ax.legend(frameon=False, handletextpad=0, borderaxespad=0, loc="upper right")
        ax.set_title(f"Mean {label} beat ({counts[label]:,})", fontsize=10)
        ax.set_xlabel("time from peak (s)")
        if ax is not panels[0]:
            ax.sharey(panels[0])
    for ax in panels[len(means) :]:
        ax.set_axis_off()
    panels[0].set_ylabel(_amplitude(result))
    return figure

"""A strip's window in Matplotlib, for GitHub and the book."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import FigureBase

from ecgkit.views.style import FADED, INK, MARKERS, colour
from ecgkit.views.viewer import tiles
from ecgkit.views.viewer.strip import Strip

PAPER, HALO, SHADE, SELECTED, RED = "#E0606A", "#FFC400", "#7A8CA5", "#1976D2", "#B00020"
MOST_LETTERS, MOST_LINES = 60, 130


def draw_still(figure: FigureBase, strip: Strip) -> None:
    """Draw the window of a strip with Matplotlib, with one row of axes for each lead.

    Parameters
    ----------
    figure
        An empty Matplotlib figure or subfigure to draw into.
    strip
        The `Strip`. Its `start` and `seconds` say which stretch is drawn.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from ecgkit.data import load_record
    >>> from ecgkit.views.viewer import Strip, draw_still
    >>> figure = Figure(figsize=(9, 2.5))
    >>> draw_still(figure, Strip.of(load_record(208), start=10, seconds=5))
    >>> len(figure.axes)
    1
    """
    start, seconds = strip.window(strip.start, strip.seconds)
    axes = figure.subplots(len(strip.leads), sharex=True, squeeze=False)[:, 0]
    for ax, (name, signal) in zip(axes, strip.leads.items(), strict=True):
        if name in strip.behind:
            ax.plot(*_trace(strip, strip.behind[name], start, seconds), color=FADED, lw=0.9)
        ax.plot(*_trace(strip, signal, start, seconds), color=INK, lw=0.9)
        ax.set_xlim(start, start + seconds)
        low, high = ax.get_ylim()
        has_marks = ax is axes[0] and len(strip.times) > 0
        room = 0.22 * (has_marks + (len(axes) > 1))  # Above the trace, for marks and for its name.
        ax.set_ylim(low, high + room * (high - low))
        ax.set_ylabel(strip.unit_of(name), fontsize=9, parse_math=False)
        ax.tick_params(labelsize=9)
        ax.ticklabel_format(axis="x", useOffset=False)
        ax.spines[["top", "right"]].set_visible(False)
        if len(axes) > 1:
            backing = {"facecolor": "white", "alpha": 0.75, "lw": 0, "pad": 1}
            _write(
                ax,
                0.004,
                0.85 if has_marks else 0.98,
                name,
                va="top",
                transform=ax.transAxes,
                bbox=backing,
            )
        if strip.unit_of(name) == "mV":
            _draw_paper(ax)
        for first, last, text in strip.shades:
            if first < start + seconds and last > start:
                ax.axvspan(first, last, color=SHADE, alpha=0.22, lw=0)
                if ax is axes[-1]:
                    middle = (max(first, start) + min(last, start + seconds)) / 2
                    _write(ax, middle, 0.03, text, ha="center", transform=ax.get_xaxis_transform())
    _draw_beats(axes, strip, start, seconds)
    axes[-1].set_xlabel("time (s)", fontsize=9, labelpad=1)
    axes[0].set_title(str(strip.title), loc="left", fontsize=10.5, parse_math=False)
    if strip.simulated:
        axes[0].set_title("SIMULATED DATA", loc="right", fontsize=9, color=RED, weight="bold")


def _trace(strip: Strip, signal: np.ndarray, start: float, seconds: float) -> tuple[Any, Any]:
    first = int((start - strip.origin) * strip.fs)
    values = signal[first : first + int(seconds * strip.fs) + 2]
    level = tiles.level_for(len(values))
    samples = np.arange(0, len(values), 8**level)
    if level:
        samples, values = samples.repeat(2), tiles.extremes(values, level).ravel()
    return strip.origin + (first + samples) / strip.fs, values


def _draw_paper(ax: Axes) -> None:
    x, y = ax.get_xlim(), ax.get_ylim()
    if x[1] - x[0] < 0.2 * MOST_LINES:
        look: dict[str, Any] = {"color": PAPER, "alpha": 0.3, "lw": 0.5, "zorder": 0}
        ax.vlines(0.2 * np.arange(np.ceil(x[0] / 0.2), x[1] / 0.2), *y, **look)
        if y[1] - y[0] < 0.5 * MOST_LINES / 4:
            ax.hlines(0.5 * np.arange(np.ceil(y[0] / 0.5), y[1] / 0.5), *x, **look)


def _draw_beats(axes: np.ndarray, strip: Strip, start: float, seconds: float) -> None:
    times, top = strip.times, axes[0].get_xaxis_transform()
    shown = np.flatnonzero((times >= start) & (times <= start + seconds))
    labels = np.full(len(shown), "") if strip.labels is None else strip.labels[shown]
    for label in np.unique(labels).tolist():
        own = times[shown[labels == label]]
        look: dict[str, Any] = {"color": colour(label), "transform": top}
        marker = MARKERS.get(label, "v")
        axes[0].plot(own, np.full(len(own), 0.93), ls="none", marker=marker, ms=5, **look)
        for time in own if len(shown) <= MOST_LETTERS else ():
            gap = np.min(times[times > time], initial=np.inf) - time
            text = label if gap > (len(label) + 1.5) * seconds / 95 else label[:1]
            _write(axes[0], time + seconds / 160, 0.925, text, va="center", weight=700, **look)
    half = max(0.12, seconds / 800)
    for ax in axes:
        if strip.lit is not None:
            spans = [(time - half, 2 * half) for time in times[shown[strip.lit[shown]]]]
            look = {"color": HALO, "alpha": 0.35, "lw": 0, "transform": ax.get_xaxis_transform()}
            ax.broken_barh(spans, (0, 1), zorder=0.5, **look)
        if strip.selected is not None and strip.selected in shown:
            time, frame = times[strip.selected], max(1.3 * half, seconds / 42)
            ax.axvspan(time - frame, time + frame, fill=False, ec=SELECTED, lw=1.4)


def _write(ax: Axes, x: float, y: float, text: str, **look: Any) -> None:
    label = ax.text(x, y, text, fontsize=9, parse_math=False, clip_on=True, **look)
    label.set_in_layout(False)

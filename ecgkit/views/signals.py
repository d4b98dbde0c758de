"""Plots of signals and beats."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgkit.beats import CLASS_NAMES, CLASSES, BeatIndex, Beats, reference_beats
from ecgkit.data import Record, is_simulated
from ecgkit.errors import EcgkitError
from ecgkit.views.charts import (
    Found,
    Points,
)
from ecgkit.views.style import INK, MARKERS, colour, new_figure
from ecgkit.views.viewer import EcgViewer, Strip

MOST_POINTS = 500  # Of each class. A page slows down with every point that can be clicked.


def draw_strip(
    ax: Axes,
    signal: np.ndarray,
    fs: float,
    start: float,
    seconds: float,
    peaks: np.ndarray | None = None,
    labels: np.ndarray | None = None,
) -> None:
    """Draw a stretch of signal, with each beat's label above it."""
    first, last = round(start * fs), min(round((start + seconds) * fs), len(signal))
    if not 0 <= first < last:
        raise EcgkitError(
            f"There is no signal at {start:g} s. Start between 0 and {len(signal) / fs:.0f} s."
        )
    ax.plot(np.arange(first, last) / fs, signal[first:last], color=INK, linewidth=0.9)
    ax.set(xlabel="time (s)", ylabel="mV", xlim=(start, start + seconds))
    ax.margins(y=0.15)
    if peaks is None or labels is None:
        return
    shown = (peaks >= first) & (peaks < last)
    for peak, label in zip(peaks[shown], labels[shown], strict=True):
        at_top = ax.get_xaxis_transform()
        ax.text(peak / fs, 0.93, label, transform=at_top, ha="center", c=colour(label), weight=700)


def plot_strip(record: Record, start: float = 0, seconds: float = 8) -> Figure:
    """Draw a stretch of a record, with the AAMI class of each beat above it.

    Parameters
    ----------
    record
        What `load_record` returns.
    start, seconds
        The start and the length of the stretch, in seconds.

    Returns
    -------
    Figure
        A Matplotlib figure. A notebook shows it if it is the last value of a cell.

    Examples
    --------
    >>> from ecgkit.data import load_record
    >>> from ecgkit.views import plot_strip
    >>> figure = plot_strip(load_record(208), start=10, seconds=5)
    """
    figure, ax = new_figure(size=(9, 2.6))
    draw_strip(ax, record.signal, record.fs, start, seconds, *reference_beats(record))
    ax.set_title(f"Record {record.name}, lead {record.lead}", loc="left")
    return figure


def view_signals(
    signals: Mapping[str, np.ndarray], fs: float, start: float = 0, seconds: float = 8, **more: Any
) -> EcgViewer:
    """Show some signals in the ECG viewer, one above the other.

    Parameters
    ----------
    signals
        One-dimensional arrays of the same length, by name.
    fs
        The sampling rate in Hz.
    start, seconds
        The start and the length of the stretch that is shown first, in seconds.
    **more
        Other attributes of a `Strip`, such as `peaks`, `title`, `unit` or `height`.

    Returns
    -------
    EcgViewer
        The widget. A notebook shows it if it is the last value of a cell.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.views import view_signals
    >>> wave = np.sin(2 * np.pi * np.arange(3600) / 360)
    >>> view_signals({"wave": wave, "squared": wave**2}, fs=360, title="Two signals").strip
    Strip 'Two signals': wave, squared, 10 s, 0 beats
    """
    options: dict[str, Any] = {"height": min(135 + 100 * len(signals), 560), **more}
    return EcgViewer(
        Strip(dict(signals), fs, start=start, seconds=seconds, simulated=is_simulated(), **options)
    )


def class_points(
    x: np.ndarray,
    y: np.ndarray,
    labels: np.ndarray,
    records: np.ndarray | None,
    samples: np.ndarray,
) -> list[Points]:
    """A cloud for each class, in which a click on a point shows its beat."""
    clouds = []
    for label in CLASSES:
        own = np.flatnonzero((labels == label) & np.isfinite(x) & np.isfinite(y))
        own = own[:: len(own) // MOST_POINTS + 1]
        found = Found(f"{label} beats", None if records is None else records[own], samples[own])
        clouds.append(Points(x[own], y[own], found, colour(label), MARKERS[label], label=label))
    return [cloud for cloud in clouds if len(cloud.found.samples)]


def amplitude_label(beats: Beats) -> str:
    """The unit of these beats' waveforms."""
    return "mV" if beats.scaling == "none" else "scaled amplitude"


def typical_beats(beats: Beats) -> dict[str, np.ndarray]:
    """For each class, a copy of the beat that is nearest to the class's median."""
    typical = {}
    for label in beats.counts():
        own = beats.x[beats.labels == label]
        typical[label] = own[np.abs(own - np.median(own, axis=0)).sum(axis=1).argmin()].copy()
    return typical


def plot_classes(beats: Beats, examples: int = 20, seed: int = 0) -> Figure:
    """Draw one panel for each class: random beats as thin lines, and their mean as a thick one.

    Parameters
    ----------
    beats
        What `load_beats` returns. The mean is taken over all beats of a class.
    examples
        The largest number of single beats in a panel.
    seed
        The seed for the choice of those beats.

    Returns
    -------
    Figure
        A Matplotlib figure. A notebook shows it if it is the last value of a cell.

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.views import plot_classes
    >>> figure = plot_classes(load_beats(208), examples=5)
    """
    counts = beats.counts()
    figure, axes = new_figure(1, len(counts), size=(9, 2.7), sharey=True, squeeze=False)
    rng = np.random.default_rng(seed)
    for ax, label in zip(axes[0], counts, strict=True):
        rows = np.flatnonzero(beats.labels == label)
        drawn = rng.permutation(rows)[:examples]
        ax.plot(beats.time, beats.x[drawn].T, color=colour(label), alpha=0.3, linewidth=0.6)
        ax.plot(beats.time, beats.x[rows].mean(axis=0), color=INK, linewidth=1.5)
        name = f"{label}: {CLASS_NAMES[label]}" if label in CLASS_NAMES else label
        ax.set_title(f"{name}\n{counts[label]:,} beats", fontsize=10)
        ax.set_xlabel("time from R (s)")
    axes[0, 0].set_ylabel(amplitude_label(beats))
    return figure


def few_beats(beats: BeatIndex, count: int) -> BeatIndex:
    """Of each class, the first beats in the record that has most of them. They are quick to cut."""
    rows = []
    for label in np.unique(beats.labels):
        is_own = beats.labels == label
        richest = np.bincount(beats.owners[is_own]).argmax()
        rows.append(np.flatnonzero(is_own & (beats.owners == richest))[:count])
    return beats[np.concatenate(rows)]

"""Lesson 15's still figures."""

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgkit.beats import Beats, load_beats, subsample
from ecgkit.beats.pan_tompkins import qrs_energy, threshold_peaks
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.features.mowpt import packet_bands
from ecgkit.features.recurrence import RecurrencePlot
from ecgkit.features.scalogram import scalogram
from ecgkit.views.style import INK, colour, new_figure

SAME_AS = {"APC": "S", "PVC": "V"}


def sample_beats(records: tuple[str, ...], per_class: int, **cut: Any) -> Beats:
    """Load a random sample of the N, S and V beats of each record.

    The same beats are chosen on every call, whatever their window, filter and scaling.

    Parameters
    ----------
    records
        The names of the records, such as `("119", "208")` or `DS1`.
    per_class
        The largest number of beats to keep of each class in each record.
    **cut
        Options for `ecgkit.beats.load_beats`, such as `window`, `filter` and `scaling`.

    Returns
    -------
    Beats
        The chosen beats, record after record.

    Examples
    --------
    >>> from ecgkit.lessons.convolutional_networks import sample_beats
    >>> beats = sample_beats(("119", "208"), 5, window=(90, 110))
    >>> beats[beats.labels == "N"].x.shape
    (10, 200)
    """
    parts = [subsample(load_beats(name, **cut), per_class) for name in records]
    columns: dict[str, Any] = {
        column: np.concatenate([getattr(part, column) for part in parts])
        for column in ("x", "labels", "symbols", "records", "samples", "rr")
    }
    beats = replace(parts[0], **columns)
    return beats[np.isin(beats.labels, INTER_CLASSES)]


def examples(beats: Beats) -> dict[str, np.ndarray]:
    """For each class, a beat that is more like the class's median than two thirds of them.

    The most similar one would be a slow one, with no neighbour in its window.
    """
    chosen = {}
    for label in beats.counts():
        own = beats.x[beats.labels == label]
        centred = own - np.median(own, axis=1, keepdims=True)
        similarity = centred @ np.median(centred, axis=0) / (np.linalg.norm(centred, axis=1) + 1e-9)
        chosen[label] = own[np.argsort(similarity)[2 * len(own) // 3]].copy()
        if label in ("noise", "AF", "APC", "PVC"):
            clarity = np.array([_clarity(window, label, beats.fs) for window in own[:300]])
            if len(rows := np.flatnonzero(clarity > 0)):
                chosen[label] = own[rows[np.argsort(clarity[rows])[4 * len(rows) // 5]]].copy()
    return chosen


def _clarity(window: np.ndarray, label: str, fs: float) -> float:
    """How well a window shows what defines its class, which the most typical one hardly does."""
    if label == "noise":
        return float(np.std(window))
    peaks = threshold_peaks(qrs_energy(window, fs), fs).peaks
    rr, middle = np.diff(peaks), np.abs(peaks - len(window) // 2).argmin() if len(peaks) else 0
    if label == "AF":
        return float(rr.std() / rr.mean()) if len(rr) == 3 else 0
    return float(rr[middle] / rr[middle - 1]) if 0 < middle < len(rr) else 0


def draw_beat(ax: Axes, time: np.ndarray, beat: np.ndarray, label: str) -> None:
    ax.plot(time, beat, color=colour(SAME_AS.get(label, label)), linewidth=1.1)
    ax.set(title=label, xlim=(time[0], time[-1]))


def draw_scalogram(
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
    """Plot a beat of each class above its scalogram.

    A scalogram is the image of a continuous wavelet transform. Here the wavelet is the Mexican hat,
    at 48 scales from 2 to 64 samples. All images share one colour scale.

    Parameters
    ----------
    beats
        Beats in mV. One representative beat of each class is shown.

    Returns
    -------
    matplotlib.figure.Figure
        Two rows, with a column for each class.

    Examples
    --------
    >>> from ecgkit.lessons.convolutional_networks import plot_scalograms, sample_beats
    >>> figure = plot_scalograms(sample_beats(("119",), 20))
    >>> figure.axes[0].get_title()
    'N'
    """
    chosen, scales = examples(beats), np.geomspace(2, 64, 48)
    images = scalogram(list(chosen.values()), scales)
    figure, axes = new_figure(2, len(chosen), size=(9, 4), sharex=True, sharey="row", squeeze=False)
    for (top, bottom), label, image in zip(axes.T, chosen, images, strict=True):
        draw_beat(top, beats.time, chosen[label], label)
        drawn = draw_scalogram(bottom, beats.time, scales, image, np.abs(images).max())
    figure.colorbar(drawn, ax=axes[1], label="coefficient")
    axes[0, 0].set_ylabel("mV")
    axes[1, 0].set_ylabel("scale (samples)")
    return figure


def plot_packet_bands(beats: Beats, level: int = 4, shown: int = 4) -> Figure:
    """Plot a beat of each class above its lowest wavelet packet bands.

    Parameters
    ----------
    beats
        Beats in mV. One representative beat of each class is shown.
    level
        The depth of the transform. It splits a beat into `2 ** level` frequency bands of equal
        width.
    shown
        The number of bands to draw, from the lowest frequency up.

    Returns
    -------
    matplotlib.figure.Figure
        A row for the beat and one for each band, with a column for each class.

    Examples
    --------
    >>> from ecgkit.lessons.convolutional_networks import plot_packet_bands, sample_beats
    >>> figure = plot_packet_bands(sample_beats(("119",), 20), level=4, shown=2)
    >>> [ax.get_ylabel().splitlines()[0] for ax in figure.axes if ax.get_ylabel()]
    ['beat', '0–11 Hz', '11–22 Hz']
    """
    chosen, width = examples(beats), beats.fs / 2 ** (level + 1)
    options = {"sharex": True, "sharey": "row", "squeeze": False}
    figure, axes = new_figure(shown + 1, len(chosen), size=(9, 4.8), **options)
    for column, (label, beat) in zip(axes.T, chosen.items(), strict=True):
        draw_beat(column[0], beats.time, beat, label)
        for ax, band in zip(column[1:], packet_bands(beat, level=level), strict=False):
            ax.plot(beats.time, band, color=INK, linewidth=0.9)
        column[-1].set_xlabel("time from R (s)")
    names = ["beat", *(f"{n * width:.0f}–{(n + 1) * width:.0f} Hz" for n in range(shown))]
    for ax, name in zip(axes[:, 0], names, strict=True):
        ax.set_ylabel(f"{name}\n(mV)", fontsize=9)
    return figure


def draw_plot(ax: Axes, time: np.ndarray, image: np.ndarray) -> None:
    span = (time[0], time[-1])
    ax.imshow(image, cmap="gray", vmin=0, vmax=1, origin="lower", extent=(*span, *span))
    ax.set_xlabel("time (s)")


def plot_recurrence(windows: Beats) -> Figure:
    """Plot a window of each class above the recurrence plot that the network gets.

    A recurrence plot shows the distance between the signal's states at every two times. Black is
    near, and white is far.

    Parameters
    ----------
    windows
        Stretches of signal in mV, as `Beats`. The lesson's are two seconds long. One representative
        window of each class is shown.

    Returns
    -------
    matplotlib.figure.Figure
        Two rows, with a column for each class.

    Examples
    --------
    >>> from ecgkit.lessons.convolutional_networks import plot_recurrence, sample_beats
    >>> figure = plot_recurrence(sample_beats(("119",), 20, window=(360, 360)))
    >>> figure.axes[-1].images[0].get_array().shape
    (64, 64)
    """
    chosen = examples(windows)
    rows = list(chosen.values())
    images = RecurrencePlot().fit(rows).images(rows)[..., 0]
    options = {"sharex": True, "sharey": "row", "squeeze": False}
    figure, axes = new_figure(2, len(chosen), size=(9, 3.3), **options)
    for (top, bottom), (label, window), image in zip(axes.T, chosen.items(), images, strict=True):
        draw_beat(top, windows.time, window - np.median(window), label)
        draw_plot(bottom, windows.time, image)
    axes[0, 0].set_ylabel("mV")
    axes[1, 0].set_ylabel("time (s)")
    return figure

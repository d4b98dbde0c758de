"""Lesson 14's still figures."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgkit.beats import Beats
from ecgkit.features.tqwt import centre_frequencies, inverse_tqwt, tqwt
from ecgkit.views.signals import amplitude_label, typical_beats
from ecgkit.views.style import FADED, INK, MARKERS, colour, new_figure

DASHES = {"N": "-", "S": "--", "V": ":"}


def plot_windows(cuts: Mapping[str, Beats]) -> Figure:
    """A typical beat of each class, as each named system cuts it."""
    widths = [beats.x.shape[1] ** 0.7 for beats in cuts.values()]
    figure, axes = new_figure(1, len(cuts), size=(9, 2.7), squeeze=False, width_ratios=widths)
    for ax, (name, beats) in zip(axes[0], cuts.items(), strict=True):
        for label, beat in typical_beats(beats).items():
            ax.plot(beats.time, beat, ls=DASHES.get(label), c=colour(label), lw=1.3, label=label)
        ax.set(title=name, xlabel="time from R (s)", ylabel=amplitude_label(beats))
        ax.locator_params("x", nbins=3, steps=(2, 4, 5, 10))
    figure.legend(
        *axes[0, 0].get_legend_handles_labels(), loc="outside right center", frameon=False
    )
    return figure


def plot_profiles(
    table: np.ndarray, labels: np.ndarray, groups: Mapping[str, slice] | None = None
) -> Figure:
    """For each standardised feature, each class's median and the middle half of its beats."""
    figure, ax = new_figure(size=(9, 2.9))
    spread = table.std(axis=0)
    standard = (table - table.mean(axis=0)) / np.where(spread > 0, spread, 1)
    classes = np.unique(labels)
    for offset, label in zip(np.linspace(-0.25, 0.25, len(classes)), classes, strict=True):
        low, median, high = np.percentile(standard[labels == label], (25, 50, 75), axis=0)
        places = np.arange(len(median)) + offset
        ax.vlines(places, low, high, color=colour(label), alpha=0.5)
        ax.scatter(places, median, 14, colour(label), marker=MARKERS.get(label), label=label)
    ax.set(xlabel="feature", ylabel="standard deviations", xlim=(-0.5, table.shape[1] - 0.5))
    ax.locator_params("x", integer=True)
    for name, columns in (groups or {}).items():
        if columns.stop > columns.start:
            ax.axvline(columns.stop - 0.5, color=FADED, linewidth=0.8)
            middle, text = (columns.start + columns.stop - 1) / 2, name.replace(" ", "\n")
            ax.text(middle, 1.02, text, transform=ax.get_xaxis_transform(), ha="center", size=8)
    figure.legend(loc="outside right center", frameon=False)
    return figure


def band_parts(beat: np.ndarray, q: float, redundancy: float, levels: int) -> np.ndarray:
    """One row for each band: the reconstruction from it alone. The rows add up to the beat."""
    bands = tqwt(beat, q, redundancy, levels)
    alone = [np.outer(only, band) for only, band in zip(np.eye(len(bands)), bands, strict=True)]
    return inverse_tqwt(alone, len(beat), q, redundancy)


def plot_bands(beats: Beats, q: float = 1, redundancy: float = 3, levels: int = 6) -> Figure:
    """A typical beat of each class, above its part in each tunable-Q band."""
    typical = typical_beats(beats)
    figure, axes = new_figure(1, len(typical), size=(9, 4.2), sharey=True, squeeze=False)
    gap = 0.45 * max(np.ptp(beat) for beat in typical.values())
    heights = -gap * np.r_[-0.7, np.arange(1, levels + 2)]
    for ax, (label, beat) in zip(axes[0], typical.items(), strict=True):
        parts = band_parts(beat, q, redundancy, levels)
        ax.plot(beats.time, beat + heights[0], color=INK, linewidth=1)
        ax.plot(beats.time, parts.T + heights[1:], color=colour(label), linewidth=1)
        ax.set(title=label, xlabel="time from R (s)")
    centres = centre_frequencies(q, redundancy, levels, beats.fs)
    axes[0, 0].set_yticks(heights, ["beat", *(f"{hz:.0f} Hz" for hz in centres), "the rest"])
    axes[0, 0].set_ylabel(f"ticks are {gap:.1f} {amplitude_label(beats)} apart")
    return figure


def _draw_losses(ax: Axes, losses: pd.DataFrame) -> None:
    width, places = 0.8 / losses.shape[1], np.arange(len(losses))
    for rank, label in enumerate(losses):
        shifted = places - 0.4 + (rank + 0.5) * width
        bars = ax.bar(shifted, losses[label], width, color=colour(label))
        ax.bar_label(bars, [label] * len(losses), fontsize=7)
    ax.set_xticks(places, [str(name).replace(" ", "\n") for name in losses.index], fontsize=9)


def plot_importance(losses: Mapping[str, pd.DataFrame]) -> Figure:
    """A panel for each named table: the sensitivity lost, by shuffled group and class."""
    widths = [len(table) + 1 for table in losses.values()]
    figure, axes = new_figure(1, len(losses), sharey=True, squeeze=False, width_ratios=widths)
    for ax, (name, table) in zip(axes[0], losses.items(), strict=True):
        _draw_losses(ax, table)
        ax.set_title(name, fontsize=11)
    axes[0, 0].set_ylabel("Se lost (points of %)")
    return figure

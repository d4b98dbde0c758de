"""Lesson 14: what each system makes of a beat, a wavelet with a tunable Q, and what matters."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgkit.beats import Beats
from ecgkit.features.tqwt import centre_frequencies, inverse_tqwt, most_levels, tqwt
from ecgkit.views.explorer import Explorer, menu, steps
from ecgkit.views.lesson07 import typical_beats
from ecgkit.views.signals import amplitude_label
from ecgkit.views.style import FADED, INK, MARKERS, colour, new_figure

__all__ = ["plot_bands", "plot_importance", "plot_profiles", "plot_windows", "q_explorer"]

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
    """One row for each band: the beat rebuilt from that band alone. The rows add up to the beat."""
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


@dataclass(frozen=True, eq=False)
class Tuning:
    """A beat's part in each band, each band's wavelet, and the level in view, counted from 0."""

    label: str
    beat: Beats
    parts: np.ndarray
    wavelets: np.ndarray
    centres: np.ndarray
    level: int


def tune(beat: Beats, q: float, redundancy: float, hertz: float) -> Tuning:
    """Split one beat as deeply as it allows, and find the band nearest to a frequency."""
    x = beat.x[0].astype(float)
    levels = most_levels(len(x), q, redundancy)
    # A wavelet is the signal that one coefficient stands for.
    units = [np.zeros((levels, len(band))) for band in tqwt(x, q, redundancy, levels)]
    for level, unit in enumerate(units[:-1]):
        unit[level, unit.shape[1] // 2] = 1
    wavelets = inverse_tqwt(units, len(x), q, redundancy)
    centres = centre_frequencies(q, redundancy, levels, beat.fs)
    nearest = int(np.abs(np.log(centres / hertz)).argmin())
    parts = band_parts(x, q, redundancy, levels)
    return Tuning(str(beat.labels[0]), beat, parts, wavelets, centres, nearest)


def _draw(tuning: Tuning) -> Figure:
    figure, (left, middle, right) = new_figure(1, 3, size=(9, 3))
    figure.set_layout_engine(None)  # Fixed margins halve the time of a redraw.
    figure.subplots_adjust(left=0.04, right=0.99, bottom=0.22, top=0.9, wspace=0.25)
    beat, wavelet = tuning.beat, tuning.wavelets[tuning.level]
    left.plot(beat.time - beat.time.mean(), wavelet / np.abs(wavelet).max(), color=INK, lw=1.2)
    left.set(title="The wavelet", xlabel="time (s)", ylim=(-1.1, 1.1), yticks=(-1, 0, 1))
    gains = np.abs(np.fft.rfft(tuning.wavelets))
    gains /= gains.max(axis=1, keepdims=True)
    hertz = np.fft.rfftfreq(len(wavelet), 1 / beat.fs)
    middle.plot(hertz, gains.T, color=FADED, linewidth=0.6)
    middle.plot(hertz, gains[tuning.level], color=INK)
    middle.set(title="Its band, among the others", xlabel="frequency (Hz)", yticks=(0, 1))
    right.plot(beat.time, beat.x[0], color=FADED)
    right.plot(beat.time, tuning.parts[tuning.level], color=colour(tuning.label))
    right.set(title=f"Its part of the {tuning.label} beat", xlabel="time from R (s)")
    right.set_ylabel(amplitude_label(beat))
    return figure


def _describe(tuning: Tuning) -> str:
    x = tuning.beat.x[0]
    return (
        f"Level {tuning.level + 1} of {len(tuning.centres)} is centred on "
        f"{tuning.centres[tuning.level]:.0f} Hz and holds "
        f"{tuning.parts[tuning.level] @ x / (x @ x):.2%} of the {tuning.label} beat's energy. "
        f"The lowest level that fits is at {tuning.centres[-1]:.0f} Hz."
    )


def q_explorer(beats: Beats) -> Explorer:
    """Tune the wavelet's Q, and see its shape, its band, and what it picks out of a beat."""
    typical = {
        label: beats[int((beats.x == beat).all(axis=1).argmax())]
        for label, beat in typical_beats(beats).items()
    }

    def compute(q: float, hertz: float, redundancy: float, label: str) -> Tuning:
        return tune(typical[label], q, redundancy, hertz)

    controls = {
        "q": steps("Q", 1, (1, 1.5, 2, 3, 4, 6)),
        "hertz": steps("Band near (Hz)", 20, (5, 10, 20, 40, 80)),
        "redundancy": steps("Redundancy", 3, (2, 3, 4, 6)),
        "label": menu("Class", typical),
    }
    return Explorer(controls, compute, _draw, _describe)

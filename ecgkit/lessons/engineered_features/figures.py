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
    """Plot a typical beat of each class, as each system cuts and prepares it.

    Parameters
    ----------
    cuts
        The same beats as each system gets them, by the title of their panel.

    Returns
    -------
    matplotlib.figure.Figure
        A panel for each system. A window with more samples gets a wider panel.

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.lessons.engineered_features import plot_windows
    >>> cuts = {"short": load_beats("119", window="qrs"), "long": load_beats("119")}
    >>> figure = plot_windows(cuts)
    >>> [ax.get_title() for ax in figure.axes]
    ['short', 'long']
    """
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
    """Plot each class's median and interquartile range for every feature.

    Each feature is first standardised to mean 0 and standard deviation 1 over all beats.

    Parameters
    ----------
    table
        The features, with the shape (beats, features).
    labels
        The class of each beat, with the shape (beats,).
    groups
        Slices of columns by name, each with a start and a stop, such as the `output_indices_` of a
        `ColumnTransformer`. Their names are written above the plot.

    Returns
    -------
    matplotlib.figure.Figure
        One panel, with the features along the x axis.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.lessons.engineered_features import plot_profiles
    >>> table, labels = np.random.default_rng(0).normal(size=(40, 6)), np.array(list("NV") * 20)
    >>> figure = plot_profiles(table, labels, {"shape": slice(0, 4), "timing": slice(4, 6)})
    >>> [text.get_text() for text in figure.axes[0].texts]
    ['shape', 'timing']
    """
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
    """Plot a typical beat of each class above its tunable-Q wavelet bands.

    Each band is drawn as the reconstruction of the beat from that band alone, so the bands add up
    to the beat.

    Parameters
    ----------
    beats
        Labelled beats. The beat nearest to each class's median is shown.
    q
        The Q factor, at least 1. A higher Q gives narrower bands, and wavelets with more
        oscillations.
    redundancy
        The oversampling rate of the transform, above 1. A higher one makes the bands overlap more.
    levels
        The number of bands, not counting the low frequencies that remain.

    Returns
    -------
    matplotlib.figure.Figure
        A panel for each class. The bands are labelled with their centre frequencies in Hz.

    Examples
    --------
    >>> from ecgkit.beats import load_beats
    >>> from ecgkit.lessons.engineered_features import plot_bands
    >>> figure = plot_bands(load_beats("119"), q=1, levels=4)
    >>> len(figure.axes[0].lines)  # the beat, four bands and the rest
    6
    """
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
    """Plot permutation importance: the sensitivity lost when a group of features is shuffled.

    Parameters
    ----------
    losses
        Tables by the title of their panel. Each has a row for each group of features and a column
        for each class, and holds the lost sensitivity in percentage points.

    Returns
    -------
    matplotlib.figure.Figure
        A panel for each table, with a bar for each group and class.

    Examples
    --------
    >>> import pandas as pd
    >>> from ecgkit.lessons.engineered_features import plot_importance
    >>> lost = pd.DataFrame({"S": [5, 40], "V": [30, 10]}, index=["shape", "timing"])
    >>> figure = plot_importance({"my forest": lost})
    >>> [int(bar.get_height()) for bar in figure.axes[0].patches]
    [5, 40, 30, 10]
    """
    widths = [len(table) + 1 for table in losses.values()]
    figure, axes = new_figure(1, len(losses), sharey=True, squeeze=False, width_ratios=widths)
    for ax, (name, table) in zip(axes[0], losses.items(), strict=True):
        _draw_losses(ax, table)
        ax.set_title(name, fontsize=11)
    axes[0, 0].set_ylabel("Se lost (points of %)")
    return figure

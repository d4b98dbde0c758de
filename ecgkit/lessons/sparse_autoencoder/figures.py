"""Lesson 05's still figures."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from sklearn.decomposition import PCA

from ecgkit.beats import Beats, subsample
from ecgkit.models import StackedSparseAutoencoder
from ecgkit.views.style import COLOURS, INK, MARKERS, new_figure

SHOWN_PER_CLASS = 150
SHOWN_FILTERS = 6


@dataclass(frozen=True, eq=False)
class Inspection:
    """Held-out beats, with what a fitted autoencoder makes of them."""

    beats: Beats
    codes: np.ndarray
    rebuilt: np.ndarray
    filters: np.ndarray


def inspect(model: StackedSparseAutoencoder, beats: Beats) -> Inspection:
    shown = subsample(beats, SHOWN_PER_CLASS)
    codes = model.transform(shown.x)
    return Inspection(shown, codes, model.inverse_transform(codes), model.filters_)


def _draw_rebuilt(ax: Axes, seen: Inspection) -> None:
    beats, gap = seen.beats, 2.5
    errors = np.mean((beats.x - seen.rebuilt) ** 2, axis=1)
    for place, label in enumerate(beats.counts()):
        rows = np.flatnonzero(beats.labels == label)
        row = rows[np.argsort(errors[rows])[len(rows) // 2]]  # A typical beat, not the best.
        ax.plot(beats.time, beats.x[row] - gap * place, color=COLOURS[label], linewidth=2.2)
        ax.plot(beats.time, seen.rebuilt[row] - gap * place, color=INK, linewidth=0.8)
    ax.set_yticks(-gap * np.arange(len(beats.counts())), list(beats.counts()))
    ax.set(title="Beat (thick), rebuilt (thin)", xlabel="time from R (s)")
    ax.set_ylabel(f"{gap:g} mV between rows")


def _draw_filters(ax: Axes, seen: Inspection) -> None:
    # The units whose input varies most over real beats, so that dead ones are not shown.
    busiest = np.argsort(-(seen.beats.x @ seen.filters.T).std(axis=0))[:SHOWN_FILTERS]
    for place, weights in enumerate(seen.filters[busiest]):
        ax.plot(seen.beats.time, weights / np.ptp(weights) - place, color=INK, linewidth=0.9)
    ax.set_yticks(-np.arange(len(busiest)), [str(unit) for unit in busiest])
    ax.set(title="First-layer filters", xlabel="time from R (s)", ylabel="unit")


def _draw_codes(ax: Axes, seen: Inspection) -> None:
    flat = PCA(2).fit_transform(seen.codes)
    for label in seen.beats.counts():
        x, y = flat[seen.beats.labels == label].T
        ax.scatter(x, y, s=10, c=COLOURS[label], marker=MARKERS[label], label=label, alpha=0.7)
    ax.set(title="Code space", xlabel="principal component 1", ylabel="principal component 2")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, handletextpad=0)


def draw(seen: Inspection) -> Figure:
    figure, axes = new_figure(1, 3, size=(9.4, 3.8), width_ratios=(1, 1, 1.2))
    for ax, panel in zip(axes, (_draw_rebuilt, _draw_filters, _draw_codes), strict=True):
        panel(ax, seen)
    return figure


def plot_autoencoder(model: StackedSparseAutoencoder, beats: Beats) -> Figure:
    """A fitted autoencoder's reconstructions of these beats, its filters, and its code space."""
    return draw(inspect(model, beats))

"""Lesson 05's still figures."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from sklearn.decomposition import PCA

from ecgkit.beats import BeatIndex, Beats, subsample
from ecgkit.models import StackedSparseAutoencoder
from ecgkit.views.charts import (
    Axis,
    Found,
    Lines,
    Panel,
    Points,
    Scene,
)
from ecgkit.views.charts.stage import Stage
from ecgkit.views.charts.still import draw_scene
from ecgkit.views.signals import class_points
from ecgkit.views.style import COLOURS, FADED, INK

SHOWN_PER_CLASS = 150
SHOWN_FILTERS = 6
# None of these is a class's colour.
PATIENT_LOOKS = (("#8C510A", "s"), ("#17BECF", "D"), ("#E6550D", "^"), (INK, "X"))


@dataclass(frozen=True, eq=False)
class Inspection:
    """Held-out beats, with what a fitted autoencoder makes of them."""

    beats: Beats
    codes: np.ndarray
    reconstructions: np.ndarray
    filters: np.ndarray


def inspect(model: StackedSparseAutoencoder, beats: Beats) -> Inspection:
    shown = subsample(beats, SHOWN_PER_CLASS)
    codes = model.transform(shown.x)
    return Inspection(shown, codes, model.inverse_transform(codes), model.filters_)


def _reconstructions(seen: Inspection) -> Panel:
    beats, gap = seen.beats, 2.5
    errors = np.mean((beats.x - seen.reconstructions) ** 2, axis=1)
    places, marks = {}, []
    for place, label in enumerate(beats.counts()):
        own = beats.labels == label
        symbols, counts = np.unique(beats.symbols[own], return_counts=True)
        # Of the commonest symbol, so that no bundle-branch beat stands for N.
        rows = np.flatnonzero(own & (beats.symbols == symbols[counts.argmax()]))
        row = rows[np.argsort(errors[rows])[len(rows) // 2]]  # A typical beat, not the best.
        places[-gap * place] = label
        marks.append(Lines(beats.time, beats.x[row] - gap * place, COLOURS[label], 3))
        marks.append(Lines(beats.time, seen.reconstructions[row] - gap * place, INK, 1))
    rows_axis = Axis(f"{gap:g} mV between rows", ticks=places)
    return Panel(marks, "Beat (thick), reconstruction (thin)", Axis("time from R (s)"), rows_axis)


def _filters(seen: Inspection) -> Panel:
    # The units whose input varies most over real beats, so that dead ones are not shown.
    busiest = np.argsort(-(seen.beats.x @ seen.filters.T).std(axis=0))[:SHOWN_FILTERS]
    weights, places = seen.filters[busiest], -np.arange(len(busiest))
    lines = weights / np.ptp(weights, axis=1, keepdims=True) + places[:, None]
    units = Axis("unit", ticks=dict(zip(places, map(str, busiest), strict=True)))
    marks = [Lines(seen.beats.time, lines, width=1.1)]
    return Panel(marks, "First-layer filters", Axis("time from R (s)"), units)


def _codes(seen: Inspection) -> Panel:
    beats, (x, y) = seen.beats, PCA(2).fit_transform(seen.codes).T
    clouds = class_points(x, y, beats.labels, beats.records, beats.samples)
    axes = Axis("principal component 1"), Axis("principal component 2")
    return Panel(clouds, "Code space", *axes, share=1.25)


def _patients(seen: Inspection) -> Panel:
    beats, (x, y) = seen.beats, PCA(2).fit_transform(seen.codes).T
    names, counts = np.unique(beats.records, return_counts=True)
    marked = names[np.argsort(-counts, kind="stable")[: len(PATIENT_LOOKS)]]
    groups = {"others": (~np.isin(beats.records, marked), (FADED, "o"))}
    for name, look in zip(marked, PATIENT_LOOKS, strict=False):
        groups[str(name)] = beats.records == name, look
    clouds = [
        Points(
            x[own], y[own], Found(name, beats.records[own], beats.samples[own]), *look, label=name
        )
        for name, (own, look) in groups.items()
        if own.any()
    ]
    axes = Axis("principal component 1"), Axis("principal component 2")
    return Panel(clouds, "The same codes, by record", *axes, share=1.25)


def draw(seen: Inspection) -> Scene:
    return Scene([_reconstructions(seen), _filters(seen), _codes(seen)], height=270)


def view_autoencoder(model: StackedSparseAutoencoder, beats: Beats) -> Stage:
    """Show an autoencoder's reconstructions, its first-layer filters and its code space.

    Each class is shown by a beat with a typical reconstruction error. The code space is drawn by
    its first two principal components. Click a point there to see its beat.

    Parameters
    ----------
    model
        A fitted `ecgkit.models.StackedSparseAutoencoder` with at least two code units.
    beats
        Beats in mV, cut like the training beats. At most 150 of each class are used.

    Returns
    -------
    Stage
        The three interactive charts. Make it the last line of a cell to show it.

    Examples
    --------
    >>> from ecgkit.beats import load_beats, subsample
    >>> from ecgkit.lessons.sparse_autoencoder import view_autoencoder
    >>> from ecgkit.models import StackedSparseAutoencoder
    >>> beats = subsample(load_beats("119", filter="baseline"), 20)
    >>> model = StackedSparseAutoencoder(8, epochs=1).fit(beats.x)
    >>> chart = view_autoencoder(model, beats)
    >>> [panel.title for panel in chart.scene.panels[1:]]
    ['First-layer filters', 'Code space']
    """
    return Stage(draw(inspect(model, beats)))


def plot_autoencoder(model: StackedSparseAutoencoder, beats: Beats) -> Figure:
    """Plot an autoencoder's reconstructions, its first-layer filters and its code space.

    This is `view_autoencoder` as a still figure.

    Parameters
    ----------
    model
        A fitted `ecgkit.models.StackedSparseAutoencoder` with at least two code units.
    beats
        Beats in mV, cut like the training beats. At most 150 of each class are used.

    Returns
    -------
    matplotlib.figure.Figure
        Three panels, side by side.

    Examples
    --------
    >>> from ecgkit.beats import load_beats, subsample
    >>> from ecgkit.lessons.sparse_autoencoder import plot_autoencoder
    >>> from ecgkit.models import StackedSparseAutoencoder
    >>> beats = subsample(load_beats("119", filter="baseline"), 20)
    >>> model = StackedSparseAutoencoder(8, epochs=1).fit(beats.x)
    >>> figure = plot_autoencoder(model, beats)
    >>> len(figure.axes)
    3
    """
    return draw_scene(draw(inspect(model, beats)))


def view_patients(model: StackedSparseAutoencoder, beats: Beats) -> Stage:
    """Show an autoencoder's code space twice: coloured by class, and coloured by record.

    The codes are drawn by their first two principal components. The four records with the most
    points get their own colours. Click a point to see its beat.

    Parameters
    ----------
    model
        A fitted `ecgkit.models.StackedSparseAutoencoder` with at least two code units.
    beats
        Beats in mV, cut like the training beats. At most 150 of each class are used.

    Returns
    -------
    Stage
        The two interactive charts. Make it the last line of a cell to show it.

    Examples
    --------
    >>> from ecgkit.beats import load_beats, subsample
    >>> from ecgkit.lessons.sparse_autoencoder import view_patients
    >>> from ecgkit.models import StackedSparseAutoencoder
    >>> beats = subsample(load_beats("119", filter="baseline"), 20)
    >>> model = StackedSparseAutoencoder(8, epochs=1).fit(beats.x)
    >>> chart = view_patients(model, beats)
    >>> [panel.title for panel in chart.scene.panels]
    ['Code space', 'The same codes, by record']
    """
    seen = inspect(model, beats)
    return Stage(Scene([_codes(seen), _patients(seen)], height=320))


def filters_picture(system: Any, beats: BeatIndex) -> Panel:
    """Draw the first-layer filters of the six units whose input varies most.

    Parameters
    ----------
    system
        The trained system "ssae".
    beats
        Test beats, from `index_beats`.

    Returns
    -------
    Panel
        A chart for the argument `picture` of `knob_explorer`.

    Examples
    --------
    >>> from ecgkit.beats import index_beats
    >>> from ecgkit.lessons.sparse_autoencoder import filters_picture
    >>> from ecgkit.systems import get_system
    >>> beats = index_beats(["106", "119", "208", "209"]).of_classes("NSV")
    >>> system = get_system("ssae", per_class=50, encoder_epochs=1, epochs=1)
    >>> filters_picture(system.fit(beats), beats).title
    'First-layer filters'
    """
    return _filters(inspect(system.pretrained_, system.cut(subsample(beats, 20))))

"""Lesson 01's still figures."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgkit.beats import aami_class, segment
from ecgkit.data import Record, load_record
from ecgkit.views.signals import draw_strip
from ecgkit.views.style import INK, colour, new_figure

SECONDS = 8
# Where to look for each wave, in seconds from R, and whether it points up or down.
WAVES = {
    "P": (-0.25, -0.08, 1),
    "Q": (-0.06, -0.01, -1),
    "R": (-0.01, 0.01, 1),
    "S": (0.01, 0.06, -1),
    "T": (0.15, 0.45, 1),
}
PHASES = {
    "atria\nfire": (-0.215, -0.105),
    "ventricles\nfire": (-0.045, 0.055),
    "ventricles\nrecover": (0.21, 0.41),
}


def plot_waves(record: Record, peak: int) -> Figure:
    """Plot one normal beat, with its P, Q, R, S and T waves named.

    Each name is put at the highest or lowest point in the time range where that wave usually lies.
    So the names are right only for a normal beat that points upwards.

    Parameters
    ----------
    record
        An annotated record, from `ecgkit.data.load_record`.
    peak
        The sample number of the beat's R peak.

    Returns
    -------
    matplotlib.figure.Figure
        One panel, from 0.35 s before the R peak to 0.55 s after it.

    Examples
    --------
    >>> from ecgkit.beats import reference_beats
    >>> from ecgkit.data import load_record
    >>> from ecgkit.lessons.reading_ecg import plot_waves
    >>> record = load_record("100")
    >>> peaks, labels = reference_beats(record)
    >>> figure = plot_waves(record, peaks[labels == "N"][3])
    >>> [text.get_text() for text in figure.axes[0].texts[:5]]
    ['P', 'Q', 'R', 'S', 'T']
    """
    before, after = round(0.35 * record.fs), round(0.55 * record.fs)
    beat = segment(record.signal, np.array([peak]), (before, after))[0]
    time = np.arange(-before, after) / record.fs
    figure, ax = new_figure(size=(9, 3.4))
    ax.plot(time, beat, color=INK)
    for name, (first, last, sign) in WAVES.items():
        span = np.flatnonzero((time >= first) & (time <= last))
        tip = span[np.argmax(sign * beat[span])]
        style = {"ha": "center", "va": "center", "size": 13, "weight": 700}
        ax.annotate(
            name, (time[tip], beat[tip]), (0, 11 * sign), textcoords="offset points", **style
        )
    for event, (first, last) in PHASES.items():
        ax.axvspan(first, last, color=colour("N"), alpha=0.1, linewidth=0)
        ax.text((first + last) / 2, 1.02, event, ha="center", transform=ax.get_xaxis_transform())
    ax.set(xlabel="time from the R peak (s)", ylabel="mV")
    ax.margins(x=0, y=0.18)
    return figure


def plot_leads(name: str, start: float = 0, seconds: float = 5) -> Figure:
    """Plot the same seconds in every lead of a record.

    Parameters
    ----------
    name
        The name of a record of the MIT-BIH Arrhythmia Database, such as "100".
    start, seconds
        The start and the length of the stretch to show, in seconds.

    Returns
    -------
    matplotlib.figure.Figure
        A panel for each lead, in the order of the record's file.

    Examples
    --------
    >>> from ecgkit.lessons.reading_ecg import plot_leads
    >>> figure = plot_leads("100", start=10, seconds=3)
    >>> len(figure.axes)
    2
    """
    leads = load_record(name).leads
    figure, axes = new_figure(len(leads), size=(9, 3.6), sharex=True, sharey=True)
    for column, (ax, lead) in enumerate(zip(axes, leads, strict=True)):
        record = load_record(name, lead=lead)
        draw_strip(ax, record.signal, record.fs, start, seconds)
        ax.set_title(f"Record {name}, column {column}: lead {lead}", loc="left", fontsize=11)
        ax.label_outer()
    return figure


def draw_annotations(ax: Axes, record: Record, start: float, seconds: float) -> None:
    draw_strip(ax, record.signal, record.fs, start, seconds)
    low, high = ax.get_ylim()
    ax.set_ylim(low, high + 0.15 * (high - low))
    times = record.samples / record.fs
    shown = (times >= start) & (times < start + seconds)
    style: dict[str, Any] = {"transform": ax.get_xaxis_transform(), "parse_math": False}
    symbols = record.symbols[shown]
    marks = zip(times[shown], symbols, aami_class(symbols), record.notes[shown], strict=True)
    for time, symbol, label, note in marks:
        if label:
            ax.text(time, 0.92, symbol, color=colour(label), ha="center", weight=700, **style)
        else:
            ax.axvline(time, ymax=0.8, color="grey", linestyle=":", linewidth=1)
            ax.text(time, 0.82, f"{symbol} {note}".strip(), color="dimgrey", **style)
    ax.set_title(f"Record {record.name}, lead {record.lead}", loc="left")


def plot_annotations(record: Record, start: float = 0, seconds: float = SECONDS) -> Figure:
    """Plot a stretch of a record with the symbol of every annotation.

    A beat's symbol has the colour of its class. Annotations that are not beats, such as a change of
    rhythm, get a dotted line.

    Parameters
    ----------
    record
        An annotated record, from `ecgkit.data.load_record`.
    start, seconds
        The start and the length of the stretch to show, in seconds.

    Returns
    -------
    matplotlib.figure.Figure
        One panel, in mV.

    Examples
    --------
    >>> from ecgkit.data import load_record
    >>> from ecgkit.lessons.reading_ecg import plot_annotations
    >>> figure = plot_annotations(load_record("100"), start=0, seconds=5)
    >>> figure.axes[0].get_title(loc="left")
    'Record 100, lead MLII'
    """
    figure, ax = new_figure(size=(9, 2.8))
    draw_annotations(ax, record, start, seconds)
    return figure

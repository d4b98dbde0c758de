"""Lesson 11's still figures."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgkit.beats import CLASSES
from ecgkit.beats.passages import WAVE_TIME, Passage
from ecgkit.views.style import COLOURS, FADED, INK, MARKERS, new_figure


def _scatter(ax: Axes, x: np.ndarray, y: np.ndarray, labels: np.ndarray) -> None:
    for label in (label for label in CLASSES if label in labels):
        rows = labels == label
        ax.scatter(x[rows], y[rows], s=10, c=COLOURS[label], marker=MARKERS[label], label=label)
    ax.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1), handletextpad=0)


def plot_clouds(earliness: np.ndarray, likeness: np.ndarray, labels: np.ndarray) -> Figure:
    """Plot each beat by its timing and its shape, both relative to the patient's own beats.

    Parameters
    ----------
    earliness
        The logarithm of each beat's RR interval divided by the usual one, with the shape (beats,).
        It is negative for a premature beat.
    likeness
        Each beat's similarity to the median beat, such as the cosine similarity, with the shape
        (beats,).
    labels
        The class of each beat, with the shape (beats,).

    Returns
    -------
    matplotlib.figure.Figure
        A scatter plot, with a colour and a marker for each class.

    Examples
    --------
    >>> import numpy as np
    >>> from ecgkit.lessons.unseen_patients import plot_clouds
    >>> timing, similarity = np.log([1.0, 0.7, 0.6]), np.array([0.99, 0.97, 0.3])
    >>> figure = plot_clouds(timing, similarity, np.array(["N", "S", "V"]))
    >>> figure.axes[0].get_legend_handles_labels()[1]
    ['N', 'S', 'V']
    """
    figure, ax = new_figure(size=(7, 3.2))
    # The angle, since most cosines crowd just below 1.
    _scatter(ax, earliness, np.degrees(np.arccos(np.clip(likeness, -1, 1))), labels)
    ax.set(xlabel="log(interval / usual interval)", ylabel="angle to the median beat (°)")
    ax.set_yscale("symlog", linthresh=1)
    ax.set_yticks((3, 10, 30, 90, 180), ("3", "10", "30", "90", "180"))
    return figure


def plot_rhythms(rhythms: Mapping[str, tuple[Passage, np.ndarray]], beats: int = 300) -> Figure:
    """Plot the RR interval before each beat of some passages, coloured by the beat's class.

    Parameters
    ----------
    rhythms
        Pairs `(passage, labels)` by the title of their panel. The passage comes from
        `ecgkit.beats.cut_passage`, and `labels` has the class of each of its beats.
    beats
        The number of beats to show, from the start of each passage.

    Returns
    -------
    matplotlib.figure.Figure
        A panel for each passage, in seconds.

    Examples
    --------
    >>> from ecgkit.beats import cut_passage, reference_beats
    >>> from ecgkit.data import load_record
    >>> from ecgkit.lessons.unseen_patients import plot_rhythms
    >>> record = load_record("209")
    >>> peaks, labels = reference_beats(record)
    >>> passage = cut_passage(record.signal, record.fs, peaks)
    >>> figure = plot_rhythms({"Record 209": (passage, labels)}, beats=100)
    >>> figure.axes[0].get_title(loc="left")
    'Record 209'
    """
    figure, axes = new_figure(
        len(rhythms), size=(9, 1.9 * len(rhythms)), squeeze=False, sharey=True
    )
    for ax, (name, (passage, labels)) in zip(axes[:, 0], rhythms.items(), strict=True):
        rr = passage.rr[:beats]
        _scatter(ax, np.arange(len(rr)), rr, labels[:beats])
        ax.set(ylabel="interval (s)", xlabel="beat")
        ax.set_title(name, loc="left", fontsize=10)
    axes[0, 0].set_ylim(bottom=0)
    return figure


def plot_p_waves(passage: Passage, labels: np.ndarray) -> Figure:
    """Plot the stretch before the QRS complex, where the P wave lies, for N and for S beats.

    Parameters
    ----------
    passage
        Consecutive beats of one lead, from `ecgkit.beats.cut_passage`. It should hold both N and S
        beats.
    labels
        The class of each beat of the passage, with the shape (beats,).

    Returns
    -------
    matplotlib.figure.Figure
        A panel for N and one for S. Each has the first 30 beats, and the mean of all in black.

    Examples
    --------
    >>> from ecgkit.beats import cut_passage, reference_beats
    >>> from ecgkit.data import load_record
    >>> from ecgkit.lessons.unseen_patients import plot_p_waves
    >>> record = load_record("209")
    >>> peaks, labels = reference_beats(record)
    >>> passage = cut_passage(record.signal, record.fs, peaks)
    >>> figure = plot_p_waves(passage, labels)
    >>> [ax.get_title() for ax in figure.axes]
    ['N beats and their mean', 'S beats and their mean']
    """
    figure, axes = new_figure(1, 2, size=(9, 2.6), sharey=True)
    before = WAVE_TIME < -0.05
    for ax, label in zip(axes, "NS", strict=True):
        waves = passage.waves[labels == label][:, before]
        ax.plot(WAVE_TIME[before], waves[:30].T, color=COLOURS[label], alpha=0.3, linewidth=0.7)
        ax.plot(WAVE_TIME[before], waves.mean(axis=0), color="black")
        ax.set(title=f"{label} beats and their mean", xlabel="time from the QRS complex (s)")
    axes[0].set_ylabel("share of the QRS height")
    return figure


def plot_reliability(tables: Mapping[str, Mapping[str, pd.DataFrame]]) -> Figure:
    """Plot reliability diagrams, which show how well a model's probabilities are calibrated.

    A well-calibrated model lies on the diagonal: of the beats that get a probability of 80% for a
    class, 80% truly belong to it.

    Parameters
    ----------
    tables
        For each class, such as "S", its tables from `ecgkit.evaluation.reliability`, by the name to
        show in the legend. The last table is drawn solid and in the class's colour.

    Returns
    -------
    matplotlib.figure.Figure
        A panel for each class, with a line for each table.

    Examples
    --------
    >>> from ecgkit.evaluation import reliability
    >>> from ecgkit.lessons.unseen_patients import plot_reliability
    >>> table = reliability([0.25, 0.25, 1.0, 1.0], [False, True, True, True])
    >>> figure = plot_reliability({"V": {"my model": table}})
    >>> figure.axes[0].lines[-1].get_xydata().tolist()
    [[25.0, 50.0], [100.0, 100.0]]
    """
    figure, axes = new_figure(1, len(tables), size=(8, 3.6), sharey=True, squeeze=False)
    for ax, (label, named) in zip(axes[0], tables.items(), strict=True):
        ax.plot([0, 100], [0, 100], color=FADED, linewidth=1)
        for place, (name, table) in enumerate(named.items()):
            dash, colour = ("-", COLOURS[label]) if place == len(named) - 1 else ("--", INK)
            shares = 100 * table[["said", "true"]].to_numpy().T
            ax.plot(*shares, dash, color=colour, marker=MARKERS[label], label=name)
        ax.set(xlabel=f"probability of {label} that the model gave (%)", aspect=1)
        ax.set_ylabel(f"beats that truly are {label} (%)")
        ax.legend(frameon=False)
    return figure

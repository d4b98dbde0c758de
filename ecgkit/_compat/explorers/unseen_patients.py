"""Lesson 11's widget, and its figure of the P-wave finder."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from matplotlib.figure import Figure

from ecgkit._compat.networks.p_waves import PLACES, find_p_waves
from ecgkit._compat.unseen_patients import IDEAS, fit
from ecgkit.beats import CLASSES
from ecgkit.beats.passages import WAVE_TIME
from ecgkit.beats.splits import INTER_CLASSES
from ecgkit.evaluation import Confusion, confusion
from ecgkit.features.examples import Example, joined
from ecgkit.systems.unseen_patients import on_nsv
from ecgkit.views.charts import Scene
from ecgkit.views.controls import switch
from ecgkit.views.explorer import Explorer
from ecgkit.views.scores import Scored, confusion_panel, score_panel
from ecgkit.views.style import INK, new_figure


@dataclass(frozen=True, eq=False)
class IdeasScore:
    """Scores with some ideas off and with all on, and the beats behind the first."""

    result: Confusion
    reference: Confusion
    beats: Scored


def draw(outcome: IdeasScore) -> Scene:
    counts, classes = outcome.result.counts, np.array(outcome.result.classes)
    used = np.isin(classes, INTER_CLASSES) | counts.any(axis=0)  # F and Q, only if ever called.
    matrix = Confusion(counts[np.ix_(used, used)], tuple(classes[used].tolist()))
    panels = [
        score_panel(outcome.result.f1[:3], "F1 (grey: all ideas on)", outcome.reference.f1),
        confusion_panel(matrix, "Held-out beats", outcome.beats),
    ]
    return Scene(panels, height=200, opened="S called N")


def describe(outcome: IdeasScore) -> str:
    f1 = outcome.result.f1
    return f"On the held-out patients: S F1 {f1['S']:.1f}, V F1 {f1['V']:.1f}."


def ideas_explorer(train: Sequence[Example], held_out: Sequence[Example]) -> Explorer:
    """Run an ablation study: train the classifier for unseen patients with some ideas left out.

    The widget shows each class's F1 beside that with all the ideas, and a confusion matrix. Click a
    cell to see its beats. The widget trains once when it is made, and again when you press Train
    with new settings.

    Parameters
    ----------
    train, held_out
        Labelled passages from different patients, as `ecgkit.systems.unseen_patients.split_fold`
        returns them. Of `held_out`, only the real recordings are scored, not the copies made by
        data augmentation.

    Returns
    -------
    Explorer
        The widget. It has a switch for each key of `ecgkit.systems.unseen_patients.IDEAS`.
    """
    scored = [example for example in held_out if example.is_scored]
    true, samples = joined(scored, "labels"), joined(scored, "samples")
    records = np.concatenate([[example.record] * len(example.labels) for example in scored])

    @lru_cache(maxsize=16)
    def predict(off: tuple[str, ...]) -> tuple[np.ndarray, Confusion]:
        called = fit(train, off, "quick").predict([example.leads for example in scored])
        return called, on_nsv(confusion(true, called, CLASSES))

    def compute(**ideas: bool) -> IdeasScore:
        called, result = predict(tuple(idea for idea, on in ideas.items() if not on))
        return IdeasScore(result, predict(())[1], Scored(records, samples, true, called))

    controls = {idea: switch(text, True, width=160) for idea, text in IDEAS.items()}
    return Explorer(controls, compute, draw, describe, button="Train")


def plot_found_p_waves(beats: Mapping[str, np.ndarray]) -> Figure:
    """Plot where ecgkit's P-wave detector finds the P waves of some groups of beats.

    Parameters
    ----------
    beats
        Groups of beats by their title. Each is some rows of a passage's `waves` (see
        `ecgkit.beats.cut_passage`), with the shape (beats, 100).

    Returns
    -------
    matplotlib.figure.Figure
        A column for each group. The upper panel has eight beats, with a dot at the most probable
        place of each P wave. The lower one has the mean probability of each place, in percent. The
        title gives the mean probability that there is no P wave.

    Examples
    --------
    >>> from ecgkit.beats import cut_passage, reference_beats
    >>> from ecgkit.data import load_record
    >>> from ecgkit.lessons.unseen_patients import plot_found_p_waves
    >>> record = load_record("209")
    >>> peaks, labels = reference_beats(record)
    >>> passage = cut_passage(record.signal, record.fs, peaks)
    >>> figure = plot_found_p_waves({"N beats": passage.waves[labels == "N"][:50]})
    >>> len(figure.axes)
    2
    """
    figure, axes = new_figure(
        2, len(beats), size=(9, 3.3), sharex=True, sharey="row", squeeze=False, height_ratios=[2, 1]
    )
    before = WAVE_TIME < -0.03
    for (above, below), (name, waves) in zip(axes.T, beats.items(), strict=True):
        found = find_p_waves(waves)
        for row in np.linspace(0, len(waves) - 1, 8).astype(int):
            place = PLACES[found[row, :-1].argmax()]
            above.plot(WAVE_TIME[before], waves[row, before], color=INK, alpha=0.45, linewidth=0.8)
            above.plot(place, np.interp(place, WAVE_TIME, waves[row]), "o", color=INK, ms=3.5)
        above.set_title(f"{name}\nprobability of no P wave: {found[:, -1].mean():.0%}", fontsize=10)
        below.bar(PLACES, 100 * found[:, :-1].mean(axis=0), 0.013, color=INK)
        below.set_xlabel("time from the QRS complex (s)")
    axes[0, 0].set_ylabel("share of QRS height")
    axes[1, 0].set_ylabel("P wave\nhere (%)")
    return figure

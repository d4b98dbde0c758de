"""Lesson 11: the ideas in pictures, and a widget that switches them off and shows the mistakes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecgkit.beats import CLASSES
from ecgkit.beats.passages import WAVE_TIME, Passage
from ecgkit.data import Record, load_record
from ecgkit.evaluation import Confusion, confusion
from ecgkit.experiments.unseen_examples import Example, database_of, joined
from ecgkit.experiments.unseen_model import IDEAS, fit, on_nsv
from ecgkit.views.explorer import Explorer, menu, slider, switch
from ecgkit.views.scores import draw_bars
from ecgkit.views.signals import draw_strip
from ecgkit.views.style import COLOURS, MARKERS, new_figure

__all__ = ["ideas_explorer", "plot_clouds", "plot_p_waves", "plot_rhythms"]

MISTAKES = [("S", "N"), ("N", "S"), ("V", "N"), ("N", "V"), ("S", "V"), ("V", "S")]
STRIP_SECONDS = 6
PAGES = 20


def _scatter(ax: Axes, x: np.ndarray, y: np.ndarray, labels: np.ndarray) -> None:
    for label in (label for label in CLASSES if label in labels):
        rows = labels == label
        ax.scatter(x[rows], y[rows], s=10, c=COLOURS[label], marker=MARKERS[label], label=label)
    ax.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1), handletextpad=0)


def plot_clouds(earliness: np.ndarray, likeness: np.ndarray, labels: np.ndarray) -> Figure:
    """Each beat by its timing and its shape."""
    figure, ax = new_figure(size=(7, 3.2))
    _scatter(ax, earliness, likeness, labels)
    ax.set(xlabel="log(interval / usual interval)", ylabel="likeness to the median beat")
    return figure


def plot_rhythms(rhythms: Mapping[str, tuple[Passage, np.ndarray]], beats: int = 300) -> Figure:
    """The interval before each of the first beats, for each named passage and its labels."""
    figure, axes = new_figure(len(rhythms), size=(9, 1.9 * len(rhythms)), squeeze=False)
    for ax, (name, (passage, labels)) in zip(axes[:, 0], rhythms.items(), strict=True):
        rr = passage.rr[:beats]
        _scatter(ax, np.arange(len(rr)), rr, labels[:beats])
        ax.set(ylabel="interval (s)", xlabel="beat", ylim=(0, None))
        ax.set_title(name, loc="left", fontsize=10)
    return figure


def plot_p_waves(passage: Passage, labels: np.ndarray) -> Figure:
    """The stretch before the QRS complex, for some N and some S beats, and their means."""
    figure, axes = new_figure(1, 2, size=(9, 2.6), sharey=True)
    before = WAVE_TIME < -0.05
    for ax, label in zip(axes, "NS", strict=True):
        waves = passage.waves[labels == label][:, before]
        ax.plot(WAVE_TIME[before], waves[:30].T, color=COLOURS[label], alpha=0.3, linewidth=0.7)
        ax.plot(WAVE_TIME[before], waves.mean(axis=0), color="black")
        ax.set(title=f"{label} beats and their mean", xlabel="time from the QRS complex (s)")
    axes[0].set_ylabel("share of the QRS height")
    return figure


@dataclass(frozen=True, eq=False)
class Outcome:
    """Scores with some ideas off and with all on, and one chosen mistake if there is any."""

    result: Confusion
    reference: Confusion
    title: str
    strip: tuple[Record, int, np.ndarray, np.ndarray] | None


def draw(outcome: Outcome) -> Figure:
    figure, (bars, ax) = new_figure(1, 2, size=(9.4, 2.9), width_ratios=(1, 2.4))
    draw_bars(bars, outcome.result.f1[:3], "F1 (grey: all ideas on)", outcome.reference.f1)
    ax.set_title(outcome.title, fontsize=11)
    if outcome.strip is None:
        ax.set_axis_off()
        return figure
    record, sample, peaks, labels = outcome.strip
    start = max(sample / record.fs - STRIP_SECONDS / 2, 0)
    draw_strip(ax, record.signal, record.fs, start, STRIP_SECONDS, peaks, labels)
    ax.axvspan(sample / record.fs - 0.15, sample / record.fs + 0.15, color="gold", alpha=0.3)
    return figure


def describe(outcome: Outcome) -> str:
    f1 = outcome.result.f1
    return f"On the held-out patients: S F1 {f1['S']:.1f}, V F1 {f1['V']:.1f}."


def ideas_explorer(train: Sequence[Example], held_out: Sequence[Example]) -> Explorer:
    """Retrain with ideas switched off, and page through the held-out beats that it gets wrong."""
    scored = [example for example in held_out if example.is_scored]
    true, samples = joined(scored, "labels"), joined(scored, "samples")
    records = np.concatenate([[example.record] * len(example.labels) for example in scored])

    @lru_cache(maxsize=16)
    def predict(without: tuple[str, ...]) -> tuple[np.ndarray, Confusion]:
        called = fit(train, without, "quick").predict([example.features for example in scored])
        return called, on_nsv(confusion(true, called, CLASSES))

    @lru_cache(maxsize=PAGES)
    def read(name: str) -> Record:
        return load_record(name, database_of(name))

    def compute(mistake: tuple[str, str], page: int, **ideas: bool) -> Outcome:
        called, result = predict(tuple(idea for idea, on in ideas.items() if not on))
        wrong = np.flatnonzero((true == mistake[0]) & (called == mistake[1]))
        title, strip = f"No {mistake[0]} beat was called {mistake[1]}", None
        if len(wrong):
            row = wrong[(page - 1) * len(wrong) // PAGES]
            same = records == records[row]
            strip = read(str(records[row])), int(samples[row]), samples[same], true[same]
            title = f"One of {len(wrong):,} {mistake[0]} called {mistake[1]}: record {records[row]}"
        return Outcome(result, predict(())[1], title, strip)

    controls = {idea: switch(text, True) for idea, text in IDEAS.items()}
    controls["mistake"] = menu("Show", [(f"{a} called {b}", (a, b)) for a, b in MISTAKES])
    controls["page"] = slider("Example", 1, 1, PAGES)
    return Explorer(controls, compute, draw, describe, button="Train", instant=("mistake", "page"))

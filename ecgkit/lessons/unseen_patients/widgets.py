"""Lesson 11's widget."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from matplotlib.figure import Figure

from ecgkit.beats import CLASSES
from ecgkit.data import Record, load_record
from ecgkit.evaluation import Confusion, confusion
from ecgkit.papers.unseen_patients.examples import Example, database_of, joined
from ecgkit.papers.unseen_patients.model import IDEAS, fit, on_nsv
from ecgkit.views.explorer import Explorer, menu, slider, switch
from ecgkit.views.scores import draw_bars
from ecgkit.views.signals import draw_strip
from ecgkit.views.style import new_figure

MISTAKES = [("S", "N"), ("N", "S"), ("V", "N"), ("N", "V"), ("S", "V"), ("V", "S")]
STRIP_SECONDS = 6
PAGES = 20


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

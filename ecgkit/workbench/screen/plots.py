"""The workbench's pictures: a run, two runs compared, and the beats in one cell."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ecgkit.beats import Beats
from ecgkit.beats.sources import BeatSource, Cut
from ecgkit.errors import require_choice
from ecgkit.experiments.comparison import why_undecided
from ecgkit.views.charts import Axis, Lines, Panel, Scene, Shapes, Texts, outline, rule
from ecgkit.views.charts.marks import Mark
from ecgkit.views.charts.still import draw_scene
from ecgkit.views.scores import Scored, confusion_panel
from ecgkit.views.signals import amplitude_label
from ecgkit.views.style import FADED, MARKERS, colour
from ecgkit.workbench import Result, difference
from ecgkit.workbench.settings import settings_of
from ecgkit.workbench.wording import shortened

HEIGHT = 215
BEATS_ON_A_PAGE = 5


@dataclass(frozen=True, eq=False)
class View:
    """Panels about a run, which the screen shows live and an export as a figure."""

    run: Result
    headline: str
    panels: list[Panel]

    def scene(self) -> Scene:
        return Scene(self.panels, height=HEIGHT, simulated=self.run.data == "simulated")

    def figure(self) -> Figure:
        figure = draw_scene(replace(self.scene(), height=HEIGHT + 45))
        notice = "SIMULATED. " if self.run.data == "simulated" else ""
        title = f"{notice}{self.headline} ({self.run.protocol})"
        # A user's name may hold dollar signs, which must not be read as a formula.
        figure.suptitle(title, fontsize=11, parse_math=False)
        return figure


def _intervals(table: pd.DataFrame, score: str, form: str, y: Axis, *more: Mark) -> Panel:
    places, colours = np.arange(len(table)), [colour(label) for label in table.index]
    low, high = (table[f"{score} {end}"].fillna(0) for end in ("low", "high"))
    marks: list[Mark] = [
        *more,
        Shapes(*outline(places - 0.015, places + 0.015, low, high), colours),
    ]
    for place, (label, value) in enumerate(table[score].items()):
        at = ([], []) if np.isnan(value) else ([place], [value])
        marks.append(Lines(*at, colours[place], marker=MARKERS[label], size=9))
    values = ["n/a" if np.isnan(value) else format(value, form) for value in table[score]]
    marks.append(
        Texts(
            range(len(table)),
            table[score].fillna(0),
            values,
            align="left",
            offset=(7, 7 if more else 0),
        )
    )
    classes = Axis("class", (-0.3, len(table) - 0.2), dict(enumerate(table.index)))
    return Panel(marks, f"{score}, with its 95% interval", classes, y)


def _matrix(run: Result, title: str, share: float) -> Panel:
    beats = None
    if run.has_beats:
        beats = Scored(run.records, run.samples, run.labels, run.predicted)
    return confusion_panel(run.confusion, title, beats, share)


def run_view(run: Result) -> View:
    table, percent = run.table(), Axis("%", (-5, 105), range(0, 101, 25))
    scores = [_intervals(table, score, ".1f", percent) for score in ("Se", "+P")]
    title = shortened(run.name, 28) + ", first seed" * bool(run.repeats)
    return View(run, run.name, [_matrix(run, title, 1.15), *scores])


def plot_run(run: Result) -> Figure:
    """Plot a run's confusion matrix, and each class's Se and +P with their 95% intervals.

    Parameters
    ----------
    run
        What `Workbench.run`, `load_run` or `evaluate` returned.

    Returns
    -------
    matplotlib.figure.Figure
        The figure. A notebook shows it when it is the last value of a cell.

    Examples
    --------
    >>> from ecgkit.workbench import Settings, Workbench
    >>> from ecgkit.workbench.screen import plot_run
    >>> settings = Settings(model="linear", records=["106", "119", "208", "209"])
    >>> run = Workbench().run(settings)
    >>> figure = plot_run(run)
    """
    return run_view(run).figure()


def difference_view(first: Result, second: Result) -> View:
    table = difference(first, second)
    reach = 10 * (np.abs(table.fillna(0).to_numpy()).max() // 10 + 1)
    points = Axis("points gained", (-reach, reach))
    panels = [_intervals(table, score, "+z.1f", points, rule(y=0)) for score in ("Se", "+P", "F1")]
    headline = f"“{second.name}” minus “{first.name}”"
    if doubt := why_undecided(first, second):
        headline += f": cannot tell with {doubt}"
        panels = [replace(one, title=f"{one.title.split(',')[0]}: may be luck") for one in panels]
    return View(second, headline, panels)


def plot_difference(first: Result, second: Result) -> Figure:
    """Plot the second run's scores minus the first's, with the intervals of `difference`.

    Parameters
    ----------
    first, second
        Two runs on the same beats.

    Returns
    -------
    matplotlib.figure.Figure
        The figure. A notebook shows it when it is the last value of a cell.

    Examples
    --------
    >>> from ecgkit.workbench import Settings, Workbench
    >>> from ecgkit.workbench.screen import plot_difference
    >>> settings = Settings(model="linear", records=["106", "119", "208", "209"])
    >>> run = Workbench().run(settings)
    >>> figure = plot_difference(run, Workbench().run(settings.but(model="forest")))
    """
    return difference_view(first, second).figure()


@dataclass(frozen=True, eq=False)
class Page:
    """Some rows of one cell of the confusion matrix."""

    rows: np.ndarray
    number: int
    pages: int
    beats: int


def page_of(result: Result, true: str, predicted: str, number: int) -> Page:
    """The page with this number, counted from 1, or the nearest that exists."""
    for label in (true, predicted):
        require_choice("class", label, result.confusion.classes)
    rows = result.cell(true, predicted)
    pages = max(1, -(-len(rows) // BEATS_ON_A_PAGE))
    number = min(max(number, 1), pages)
    return Page(rows[(number - 1) * BEATS_ON_A_PAGE :][:BEATS_ON_A_PAGE], number, pages, len(rows))


def cell_view(result: Result, true: str, predicted: str, page: int = 1) -> View:
    shown = page_of(result, true, predicted, page)
    if shown.beats:
        beats = _beats_panel(result, shown.rows, colour(true))
    else:
        beats = Panel([], "none", Axis(ticks=()), Axis(ticks=()), share=2.3)
    cell = f"{true} called {predicted}"
    headline = f"{result.name}: {cell}, page {shown.number} of {shown.pages}"
    return View(
        result,
        headline,
        [
            _matrix(result, shortened(result.name, 28), 1),
            replace(beats, title=f"{cell}: {beats.title}"),
        ],
    )


def plot_cell(result: Result, true: str, predicted: str, page: int = 1) -> Figure:
    """Plot five beats of one cell of the confusion matrix, over their records' median beats.

    Parameters
    ----------
    result
        What `Workbench.run` or `evaluate` returned. A stored run lacks the beats that are needed.
    true, predicted
        The beats' true class, and the label that they were given.
    page
        Which five, counted from 1.

    Returns
    -------
    matplotlib.figure.Figure
        The figure. A notebook shows it when it is the last value of a cell.

    Examples
    --------
    >>> from ecgkit.workbench import Settings, Workbench
    >>> from ecgkit.workbench.screen import plot_cell
    >>> settings = Settings(model="linear", records=["106", "119", "208", "209"])
    >>> run = Workbench().run(settings)
    >>> figure = plot_cell(run, true="V", predicted="N")
    """
    return cell_view(result, true, predicted, page).figure()


@lru_cache(maxsize=2)
def _with_median(record: BeatSource, cut: Cut) -> tuple[Beats, np.ndarray]:
    beats = record.beats(cut)
    return beats, np.median(beats.x, axis=0)


def _beats_panel(result: Result, rows: np.ndarray, ink: str) -> Panel:
    cut = settings_of(result).cut
    waves, medians, captions, timings = [], [], [], []
    for name, place in zip(result.records[rows], result.places[rows], strict=True):
        beats, median = _with_median(result.sources[name], cut)
        before, _, local, _ = beats.rr[place]
        waves.append(beats.x[place])
        medians.append(median)
        seconds = f"{beats.samples[place] / beats.fs:.1f} s"
        captions.append(f"{name} at {seconds}" if len(name) <= 5 else seconds)
        timings.append(f"RR {before / local:.0%}")
    long_names = [shortened(name, 13) * (len(name) > 5) for name in result.records[rows].tolist()]
    slots = np.arange(len(rows))
    across = slots[:, None] + np.linspace(-0.45, 0.45, len(median))
    top = np.full(len(rows), np.max([waves, medians]) + 0.12 * np.ptp([waves, medians]))
    marks: list[Mark] = [
        Lines(across, medians, FADED, 1),
        Lines(across, waves, ink),
        Texts(slots, top, timings),
        Texts(
            slots,
            np.full(len(rows), np.min([waves, medians]) - 0.1 * np.ptp([waves, medians])),
            long_names,
            offset=(0, 2),
        ),
    ]
    label = f"{len(median) / beats.fs:.2f} s each; RR against the usual"
    places = Axis(label, (-0.5, BEATS_ON_A_PAGE - 0.5), dict(enumerate(captions)))
    title = "each beat over its record's median beat in grey"
    return Panel(marks, title, places, Axis(amplitude_label(beats)), share=2.3)

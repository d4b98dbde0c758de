"""The pictures of a run's trade-offs, of its knobs' curves and of its robustness."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ecgkit.evaluation import reliability
from ecgkit.views.charts import Axis, Lines, Panel
from ecgkit.views.knobs.curve import value_text
from ecgkit.views.style import DASHES, FADED, MARKERS, colour
from ecgkit.workbench import Result, Workbench, robustness, trade_off
from ecgkit.workbench.curves import LEVELS, knob_value, on_validation
from ecgkit.workbench.interval_panels import interval_panel
from ecgkit.workbench.screen.plots import View

FEWEST_IN_A_BIN = 10
AXES = {
    "noise": ("Noise", "times the ECG's own size", 1),
    "shift_ms": ("Shifted peaks", "ms, at most", 1),
    "train_share": ("Less training", "% of the training beats", 100),
}


def _percent(label: str) -> Axis:
    return Axis(label, (-3, 103), range(0, 101, 25))


def _look(label: str) -> dict[str, Any]:
    return {"colour": colour(label), "dash": DASHES.get(label, "dashdot")}


def trade_off_view(run: Result) -> View:
    result, curves, said = run.confusion, [], [Lines([0, 100], [0, 100], FADED, 1)]
    for column, label in enumerate(result.classes):
        curve, marker = trade_off(run, label), MARKERS[label]
        now = [result.sensitivity[label]], [result.positive_predictivity[label]]
        curves += [
            Lines(curve["Se"], curve["+P"], **_look(label)),
            Lines(*now, colour(label), width=0, marker=marker, size=11, label=label),
        ]
        bins = reliability(run.scores[:, column], run.labels == label)
        bins = 100 * bins[bins["beats"] >= FEWEST_IN_A_BIN]
        said.append(Lines(bins["said"], bins["true"], marker=marker, label=label, **_look(label)))
    panels = [
        Panel(curves, "Precision against recall", _percent("Se (%)"), _percent("+P (%)")),
        Panel(said, "Calibration", _percent("score given (%)"), _percent("truly so (%)")),
    ]
    return View(run, f"{run.name}: trade-offs", panels)


def plot_trade_offs(run: Result) -> Figure:
    """Plot each class's precision-recall curve with the present thresholds, and its calibration.

    Parameters
    ----------
    run
        What `Workbench.run` or `evaluate` returned. A stored run lacks the beats that are needed.

    Returns
    -------
    matplotlib.figure.Figure
        The figure. A notebook shows it when it is the last value of a cell.

    Examples
    --------
    >>> from ecgkit.workbench import Settings, Workbench
    >>> from ecgkit.workbench.screen import plot_trade_offs
    >>> settings = Settings(model="linear", records=["106", "119", "208", "209"])
    >>> run = Workbench().run(settings)
    >>> figure = plot_trade_offs(run)
    """
    return trade_off_view(run).figure()


def knob_view(run: Result, knob: str, tables: Mapping[Any, pd.DataFrame]) -> View:
    texts = {value_text(value): one for value, one in tables.items()}
    now = knob_value(run.settings, knob)
    present = list(tables).index(now) if now in tables else None
    panels = [interval_panel(texts, score, knob, present) for score in ("Se", "+P")]
    validated = replace(run, settings=on_validation(run.settings))
    return View(validated, f"{run.name}: the curve of {knob}", panels)


def robustness_view(run: Result, tables: Mapping[str, pd.DataFrame]) -> View:
    panels = []
    for name, (title, unit, factor) in AXES.items():
        table = tables.get(name, pd.DataFrame(columns=list(run.confusion.classes), dtype=float))
        lines = [
            Lines(np.arange(len(table)), table[one], marker=MARKERS[one], label=one, **_look(one))
            for one in table
        ]
        ticks = {place: f"{factor * level:g}" for place, level in enumerate(LEVELS[name])}
        panels.append(Panel(lines, title, Axis(unit, (-0.2, 4.2), ticks), _percent("F1 (%)")))
    return View(run, f"{run.name}: robustness", panels)


def plot_robustness(bench: Workbench, run: Result) -> Figure:
    """Plot each class's F1 against added noise, shifted peaks and the size of the training set.

    Parameters
    ----------
    bench
        The workbench. It scores 15 runs for this.
    run
        A run of the workbench, whose settings are varied.

    Returns
    -------
    matplotlib.figure.Figure
        The figure. A notebook shows it when it is the last value of a cell.

    Examples
    --------
    >>> from ecgkit.workbench import Settings, Workbench
    >>> from ecgkit.workbench.screen import plot_robustness
    >>> settings = Settings(model="linear", records=["106", "119", "208", "209"])
    >>> bench = Workbench()
    >>> figure = plot_robustness(bench, bench.run(settings))
    """
    tables = {name: robustness(bench, run.settings, name) for name in LEVELS}
    return robustness_view(run, tables).figure()

"""What each of the screen's views draws and says of a run."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from matplotlib.figure import Figure

from ecgkit.errors import EcgkitError
from ecgkit.experiments.comparison import require_comparable
from ecgkit.workbench import Result
from ecgkit.workbench.runs import spelled
from ecgkit.workbench.screen import sentences
from ecgkit.workbench.screen.curves import knob_view, robustness_view, trade_off_view
from ecgkit.workbench.screen.plots import View, cell_view, difference_view, run_view
from ecgkit.workbench.settings import changed

VIEWS = ("scores", "patients", "beats", "trade-offs", "curve", "robustness", "compare", "runs")


@dataclass(frozen=True, eq=False)
class Shown:
    """A run, and the picture and sentence of the chosen view of it."""

    run: Result
    view: View
    sentence: str

    def draw(self) -> Figure:
        return self.view.figure()


def look_at(
    run: Result,
    view: str,
    cell: tuple[str, str, int],
    knob: str,
    measured: Mapping[str, Any],
    rival: Result | None,
) -> tuple[View, str]:
    """`cell` is a true class, a label and a page. A view without a picture gets the run's.

    `measured` holds what Measure has found: under "robustness", and under the name of a knob.
    """
    true, called, _ = cell
    if view == "beats" and {true, called} <= set(run.confusion.classes):
        count = len(run.cell(true, called))
        return cell_view(run, *cell), f"{count:,} beats of class {true} were called {called}."
    if view == "trade-offs":
        return trade_off_view(run), sentences.trade_offs(run)
    if view == "curve":
        tables = measured.get(knob, {})
        return knob_view(run, knob, tables), sentences.curve(run, knob, tables)
    if view == "robustness":
        curves = measured.get(view, {})
        said = sentences.ROBUSTNESS if curves else "Press Measure. It scores 15 runs."
        return robustness_view(run, curves), said
    if view == "compare" and rival:
        return _comparison(rival, run)
    hints = {
        "beats": "This protocol scores only N, S and V. Choose a cell among those.",
        "patients": "Click a patient to see their mistakes, lit. The letters are true classes.",
        "compare": "There is no other run yet. Change a setting and train again, or see “runs”.",
    }
    return run_view(run), hints.get(view) or sentences.scores(run)


def _comparison(rival: Result, run: Result) -> tuple[View, str]:
    try:
        require_comparable(rival, run)
    except EcgkitError:
        cure = "Compare within a protocol, on the same data."
        return run_view(run), f"“{rival.name}” was scored on other beats. {cure}"
    both = told_apart(rival, run)
    return difference_view(*both), sentences.compared(*both)


def told_apart(first: Result, second: Result) -> tuple[Result, Result]:
    """Two runs of one name get a setting in which they differ."""
    if first.name != second.name:
        return first, second
    names = [name for name in changed(first.settings, second.settings) if name != "seeds"]
    if not names:
        return first, replace(second, name="this run")
    one, other = (
        replace(
            run, name=f"{names[0]} {spelled(run.settings.values().get(names[0], '')) or 'none'}"
        )
        for run in (first, second)
    )
    return one, other

"""What the docs' tables share: their shape, and how a figure is written."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from ecgkit.evaluation import Confusion
from ecgkit.evaluation.published import PUBLISHED_ACCURACY
from ecgkit.papers.report import Report, Run

Load = Callable[[str], Any]  # From a part's name to its `Report` or `Scoreboard`.
Rows = list[dict[str, str]]


def number(value: Any, digits: int = 1) -> str:
    return "–" if pd.isna(value) else f"{value:,.{digits}f}".replace("-", "−")


def optional(value: Any, digits: int = 2) -> str:
    """Empty where a figure does not apply, and `number`'s dash would say "undefined"."""
    return "" if pd.isna(value) else number(value, digits)


def pair(first: Any, second: Any, digits: int = 1) -> str:
    return f"{number(first, digits)}/{number(second, digits)}"


def bounded(value: Any, low: Any, high: Any, digits: int = 0) -> str:
    return f"{number(value)} ({number(low, digits)} to {number(high, digits)})"


def se_and_pp(result: Confusion, labels: str) -> str:
    return ", ".join(pair(result.sensitivity[c], result.positive_predictivity[c]) for c in labels)


def run_of(report: Report, name: str, protocol: str = "intra") -> Run:
    (run,) = (run for run in report.runs if (run.name, run.protocol) == (name, protocol))
    return run


def published(report: Report, name: str, protocol: str = "intra") -> str:
    """Empty beside simulated results."""
    figures = PUBLISHED_ACCURACY[report.experiment] if report.is_real else {}
    return optional(figures.get((name, protocol)))


def titled(report: Report, start: str) -> pd.DataFrame:
    """The report's first table whose title starts so. A quick run lacks some: those are empty."""
    found = (table for title, table in report.tables.items() if title.startswith(start))
    return next(found, pd.DataFrame())

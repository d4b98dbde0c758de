"""Each class's score at several settings, with its intervals: for the screen and for a sweep."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ecgkit.views.charts import Axis, Lines, Panel, Shapes, outline, rule
from ecgkit.views.knobs.drawing import TITLES
from ecgkit.views.style import DASHES, INK, MARKERS, colour


def interval_panel(
    tables: Mapping[str, pd.DataFrame],
    score: str,
    label: str = "",
    present: int | None = None,
    lying: bool = False,
) -> Panel:
    """`tables` are those of `Result.table`, by their tick. Lying ones are not joined."""
    classes = list(dict.fromkeys(one for table in tables.values() for one in table.index))
    marks: list[Any] = [] if present is None else [rule(x=present, colour=INK, dash="dotted")]

    def placed(along: Any, values: Any) -> tuple[Any, Any]:
        return (values, along) if lying else (along, values)

    for number, one in enumerate(classes):
        columns = [score, f"{score} low", f"{score} high"]
        rows = [table.reindex([one])[columns].to_numpy(float)[0] for table in tables.values()]
        value, low, high = np.transpose(rows)
        step = (0.7 if lying else 0.3) / len(classes)
        at = np.arange(len(tables)) + step * (number - (len(classes) - 1) / 2)
        half, known, ranged = 0.035 if lying else 0.003 * len(at), ~np.isnan(value), ~np.isnan(low)
        bars = outline(at[ranged] - half, at[ranged] + half, low[ranged], high[ranged])
        x, y = placed(at[known], value[known])
        width, dash = 0 if lying else 1.5, DASHES.get(one, "dashdot")
        marks += [
            Shapes(*placed(*bars), colour(one), 0.55),
            Lines(x, y, colour(one), width, dash, marker=MARKERS[one], size=7, label=one),
        ]
    ends, ticks = (-0.5, max(len(tables), 1) - 0.5), dict(enumerate(tables))
    axes = (
        Axis(label, ends[::-1] if lying else ends, ticks),
        Axis("%", (-4, 104), range(0, 101, 25)),
    )
    return Panel(marks, f"{TITLES[score]}, with 95% intervals", *placed(*axes))

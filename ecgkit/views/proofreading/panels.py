"""What stands below the strip: one beat against the usual one, the groups, and the scores."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from sklearn.cluster import KMeans

from ecgkit.analysis.proofreading.answers import CHOICES
from ecgkit.analysis.proofreading.reading import Proofreading
from ecgkit.beats import CLASSES
from ecgkit.beats.passages import WAVE_TIME
from ecgkit.views.charts import Axis, Cells, Found, Lines, Panel, Texts
from ecgkit.views.charts.marks import Mark
from ecgkit.views.style import COLOURS, FADED, INK, MARKERS

GROUPS, OVERLAID = 6, 10
FEWEST_SCORED = 5  # Beats of a class, below which its sensitivity is not drawn.


def beat_panel(reading: Proofreading, row: int | None) -> Panel:
    """The beat in this row of the first reading, over the median of those that are now N."""
    normal = np.flatnonzero(reading.choices == CHOICES.index("N"))
    common = normal if len(normal) else np.arange(len(reading.waves))
    usual = np.median(reading.waves[common[:: len(common) // 300 + 1]].astype(float), axis=0)
    own = usual[:0] if row is None else reading.waves[row]
    marks = [
        Lines(WAVE_TIME, usual, FADED, 3, label="usual"),
        Lines(WAVE_TIME[: len(own)], own, INK, label="this"),
    ]
    time = Axis("time (s)", (WAVE_TIME[0], WAVE_TIME[-1]))
    return Panel(marks, "This beat", time, Axis("usual QRS heights"))


class Groups:
    """Groups of like beats. They stay as they are, so that only their colours change."""

    def __init__(self, reading: Proofreading) -> None:
        self._reading, points = reading, reading.points
        # Doubtful beats are many in this sample, so rare kinds get groups of their own.
        some = points[reading.learner.pool]
        means = KMeans(min(GROUPS, len(np.unique(some, axis=0))), n_init=2, random_state=0)
        distances = means.fit(some).transform(points)
        order = np.argsort(distances.min(axis=1))  # The most typical beat first.
        own = distances.argmin(axis=1)[order]
        self.rows = sorted((order[own == one] for one in np.unique(own)), key=len, reverse=True)

    def panel(self) -> Panel:
        reading, peaks = self._reading, self._reading.first.beats["sample"].to_numpy()
        drawn = [rows[:: -(-len(rows) // OVERLAID)] for rows in self.rows]
        places = np.repeat(np.arange(len(drawn)), list(map(len, drawn)))
        rows = np.concatenate(drawn)
        waves = reading.waves[rows, ::2].astype(float)
        low, high = np.percentile(waves, [0.3, 99.7])
        y = (-0.45 + 1.4 * (waves - low) / (high - low + 1e-9)).clip(-0.5, 1)
        x = places[:, None] + np.linspace(-0.45, 0.45, y.shape[1])
        x, y = (np.pad(values, ((0, 0), (0, 1)), constant_values=np.nan) for values in (x, y))
        marks: list[Mark] = []
        for column, label in enumerate(CHOICES):
            own = reading.choices[rows] == column
            marks.append(Lines(x[own].ravel(), y[own].ravel(), COLOURS.get(label, FADED), 1))
        counts = [np.bincount(reading.choices[one], minlength=len(CHOICES)) for one in self.rows]
        columns = np.arange(len(counts))
        for rank, height in enumerate((1.38, 1.13)):
            texts = [_count_in_words(one, rank) for one in counts]
            marks.append(Texts(columns, np.full(len(texts), height), texts))
        found = [Found(f"Group {n + 1}", None, peaks[one]) for n, one in enumerate(self.rows)]
        axes = Axis("", (-0.5, len(counts) - 0.5), ()), Axis("", (-0.5, 1.5), ())
        cells = Cells([found * (2 if len(found) == 1 else 1)] * 2)  # bqplot needs two each way.
        return Panel([*marks, cells], "Groups of like beats: click one", *axes, 1.9)


def _count_in_words(counts: np.ndarray, rank: int) -> str:
    column = np.argsort(-counts, kind="stable")[rank]
    return f"{counts[column]:,} {CHOICES[column]}" if counts[column] else ""


def sensitivity_panel(history: Sequence[pd.Series]) -> Panel:
    """Each class's sensitivity after each number of answers. NaN draws nothing."""
    table, counts = pd.DataFrame(list(history), columns=list(CLASSES)), np.arange(len(history))
    marks = []
    for label in CLASSES:
        own = table[label].notna().to_numpy()
        look = {"colour": COLOURS[label], "marker": MARKERS[label], "label": label}
        marks.append(Lines(counts[own], table[label].to_numpy(float)[own], **look))  # type: ignore[arg-type]
    answers = Axis("answers", (-0.3, 10.3 * ((len(history) + 8) // 10 or 1)))
    return Panel(marks, "Se of the unasked beats", answers, Axis("%", (-4, 104)), 1.1)

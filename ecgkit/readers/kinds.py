"""Tables whose rows are of several kinds, such as ECG and heart rate, named in a column."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ecgkit.readers.blocks import MOST_KINDS
from ecgkit.readers.cells import is_value
from ecgkit.readers.columns import PREVIEW_ROWS, Column
from ecgkit.readers.leads import NAMED_ECG
from ecgkit.readers.names import ecg_rank, has_word, shown, vocabulary_only
from ecgkit.readers.rows import Body, load_rows
from ecgkit.readers.table import Rows, Table

LONGEST_INSERT = 8  # Rows. A longer run is likelier a marked stretch of the same signal.
_SOURCE = r"channel|chan|ch|kanal|lead|ableitung|sensor|stream"
_KIND = rf"{_SOURCE}|type|typ|tipo|kind|signal|name|variable|parameter|metric|measure\w*|source"


def kind_column(columns: Sequence[Column], rows: Sequence[Sequence[str]]) -> int | None:
    """The column that names each row's signal. One of beat labels or of quality is none."""
    for place, column in enumerate(columns):
        cells = [row[place] if place < len(row) else "" for row in rows]
        counts = Counter(filter(None, cells))
        if counts.total() < 0.9 * len(rows) or not 0 < len(counts) <= MOST_KINDS:
            continue
        is_main = np.array(cells) == counts.most_common(1)[0][0]
        others = [one.preview for one in columns if one is not column]
        if _names_signals(column.name, cells) or any(_are_extra(is_main, one) for one in others):
            return place
    return None


def _names_signals(heading: str, cells: list[str]) -> bool:
    kinds = set(filter(None, cells))
    if any(map(is_value, kinds)):
        # Numbered channels take turns. A channel's own samples never do.
        turn = cells[: len(kinds)]
        return len(kinds) > 1 and has_word(_SOURCE, heading) and cells[: 9 * len(turn)] == turn * 9
    ranks = set(map(ecg_rank, kinds))
    return (
        max(ranks) >= NAMED_ECG
        or has_word(_SOURCE, heading)
        or (0 in ranks and has_word(_KIND, heading))
    )


def _are_extra(is_main: np.ndarray, values: np.ndarray) -> bool:
    """Whether the other rows take no time on this clock, or leap out of this signal."""
    if len(values) != len(is_main) or np.isnan(values[is_main]).mean() > 0.1:
        return False
    rows = np.flatnonzero(is_main & np.isfinite(values))
    steps, between = np.diff(values[rows]), np.diff(rows) - 1
    across = between > 0
    if not 2 <= across.sum() < len(across) / 2 or np.median(between[across]) > LONGEST_INSERT:
        return False
    if np.mean(steps > 0) > 0.9:
        return bool(np.median(steps[across]) < 1.5 * np.median(steps[~across]))
    before = rows[:-1][across]
    leap = np.median(np.abs(values[before + 1] - values[before]))
    return len(np.unique(steps)) > MOST_KINDS and bool(leap > 1.5 * np.abs(steps).max())


def by_kind(table: Table, body: Body, place: int) -> Table:
    """The table with a column of values for each kind. The other columns follow the likeliest."""
    previews = _previews(body, place, len(table.columns))
    if len(previews) < 2:
        return table
    kinds = sorted(previews, key=lambda kind: (-ecg_rank(kind), -previews[kind].shape[1]))
    columns = [
        replace(column, preview=preview if n != place else np.empty(0))
        for n, (column, preview) in enumerate(zip(table.columns, previews[kinds[0]], strict=True))
    ]
    held = max(range(len(columns)), key=lambda n: columns[n].rank)
    names = [
        shown(body.parser.spellings.get(kind, kind))
        if kind and vocabulary_only(kind)
        else f"kind {n}"
        for n, kind in enumerate(kinds, 1)
    ]
    names = [f"channel {name}" if is_value(name) else name for name in names]
    sources = [(n, kinds[0]) for n in range(len(columns))] + [(held, kind) for kind in kinds[1:]]
    values = [
        replace(columns[held], name=name, written=kind, preview=previews[kind][held])
        for name, kind in zip(names, kinds, strict=True)
    ]
    columns[held] = values[0]
    columns[place] = replace(columns[place], name="")

    def load(signal: int, time: int | None, fs: float | None) -> Rows:
        column, kind = sources[signal]
        rows = load_rows(body, column, time, fs, (place, kind))
        others = ", ".join(name for name, other in zip(names, kinds, strict=True) if other != kind)
        said = f"The table holds several kinds of rows. Those of {others} were left out."
        return rows._replace(warnings=(said, *rows.warnings))

    return replace(table, columns=[*columns, *values[1:]], load=load)


def _previews(body: Body, place: int, width: int) -> dict[str, np.ndarray]:
    """The first rows of each kind, wherever in the file it begins."""
    previews: dict[str, np.ndarray] = {}
    for text in body.blocks():
        cells = body.parser.kinds(text, place)
        if new := [kind for kind in dict.fromkeys(cells) if kind not in previews]:
            values = np.array(body.parser.parse(text, range(width)))
            for kind in new[: MOST_KINDS - len(previews)]:
                if np.isfinite(own := values[:, cells == kind]).any():  # Not just empty lines.
                    previews[kind] = own[:, :PREVIEW_ROWS]
    return previews

"""Files that give each channel a name, a unit and a rate of its own, as a table."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ecgkit.readers.columns import PREVIEW_ROWS, Column
from ecgkit.readers.limits import MAX_COLUMNS
from ecgkit.readers.names import is_personal, known_words, shown
from ecgkit.readers.preamble import Stated
from ecgkit.readers.recording import Start
from ecgkit.readers.table import Rows, Table
from ecgkit.readers.units import unit_named


class Channel(NamedTuple):
    """`first` are its first samples. `read` gives all as float32, and is called only if needed."""

    name: str
    unit: str
    fs: float
    first: np.ndarray
    read: Callable[[], Rows]


def channel_table(
    channels: Sequence[Channel], start: Start | None = None, warnings: Sequence[str] = ()
) -> Table:
    """The table of these channels. None of them is taken for a clock."""
    columns = [
        Column(
            known_words(name) if is_personal(name) else name,
            unit_named(unit) or shown(unit, 12),
            np.array(first[:PREVIEW_ROWS], dtype=float),
            written=name,
            stated=Stated((float(fs),)),
            is_channel=True,
        )
        for name, unit, fs, first, _ in channels[:MAX_COLUMNS]
    ]
    return Table(columns, lambda place, *_: channels[place].read(), Stated(), (*warnings,), start)

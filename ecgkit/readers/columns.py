"""What a table's columns are for: the time, the row's number, or a signal."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ecgkit.readers.names import ecg_rank, is_index, is_time, names_another_signal, words
from ecgkit.readers.preamble import Stated
from ecgkit.readers.units import SECONDS

PREVIEW_ROWS = 5000
EPOCH = 1e9


@dataclass(frozen=True, eq=False)
class Column:
    """`preview` holds the first values. `length` is set where columns can differ in it.

    `stated` is what the file says of this column alone. A channel is known to be no clock.
    """

    name: str
    unit: str
    preview: np.ndarray
    is_clock: bool = False
    written: str = ""
    length: int | None = None
    stated: Stated | None = None
    is_channel: bool = False

    @cached_property
    def values(self) -> np.ndarray:
        return np.asarray(self.preview[np.abs(self.preview) < 1e30])

    @cached_property
    def steps(self) -> np.ndarray:
        return np.diff(self.values)

    @property
    def says_time(self) -> bool:
        return self.is_clock or self.unit in SECONDS or is_time(self.name)

    @property
    def counts_rows(self) -> bool:
        """Whether it goes up in ones, with nothing to say that they are milliseconds."""
        if self.is_clock or self.unit in SECONDS or not len(self.steps) or self.values[0] > EPOCH:
            return False
        return np.mean(self.steps == 1) > 0.8 or (is_index(self.name) and not self.says_time)

    @property
    def keeps_time(self) -> bool:
        """Whether it can place the rows in time."""
        if self.is_channel:
            return False
        rising, falling = np.sum(self.steps > 0), np.sum(self.steps < 0)
        if self.is_clock or (is_time(self.name) and ecg_rank(self.name) == 0):
            # Time may jitter or start again, but it does not swing to and fro like a signal.
            return self.is_clock or bool(
                rising + falling and np.abs(self.steps).sum() < 10 * np.ptp(self.values)
            )
        if ecg_rank(self.name, self.unit) >= 3 or rising <= 50 * falling:
            return False
        is_timed = self.counts_rows or any(map(is_time, words(self.name)))
        if names_another_signal(self.name) and not is_timed:  # A breath may rise for seconds.
            return False
        steady = rising > 5 and np.ptp(np.quantile(self.steps[self.steps > 0], [0.1, 0.9])) == 0
        return bool(rising > len(self.steps) / 2 or steady or self.values[0] > EPOCH)

    @property
    def rank(self) -> float:
        """How likely it is the ECG: by its name, and failing that by its look."""
        by_name = ecg_rank(self.name, self.unit)
        if self.keeps_time or (by_name < 2 and not len(self.values)):
            return -1
        if by_name == 0 and len(np.unique(self.values)) >= 8:  # "ECG time series" is no time.
            by_name = ecg_rank(" ".join(word for word in words(self.name) if not is_time(word)))
            by_name *= by_name >= 4
        if by_name == 0 or by_name >= 4:
            return by_name if len(self.values) else min(by_name, 3.9)
        sparse = len(self.values) < len(self.preview) / 10
        if sparse or len(np.unique(self.values)) < 8 or np.mean(self.steps == 1) > 0.8:
            return 0.5 if by_name > 1 or not is_index(self.name) else 0
        # QRS complexes make a few steps far larger than the rest. Noise and slow waves do not.
        spiky = np.mean(self.steps**4) > 6 * np.mean(self.steps**2) ** 2
        return by_name + 0.5 * bool(spiky)


def best_clock(columns: Sequence[Column], length: int | None) -> int | None:
    """The column that best tells the time: a time before a row number, and a fine one first."""

    def merit(place: int) -> tuple[bool, bool, float, bool]:
        column = columns[place]
        fine = round(float(np.mean(column.steps > 0)), 1) if len(column.steps) else 0
        return not column.counts_rows, column.says_time, fine, column.unit in SECONDS

    clocks = [n for n, one in enumerate(columns) if one.length == length and one.keeps_time]
    return max(clocks, key=merit, default=None)

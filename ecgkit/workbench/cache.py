"""A memory of one stage's latest results, bounded in bytes."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any

import numpy as np

from ecgkit.beats import BeatIndex


def arrays_in(value: Any) -> list[np.ndarray]:
    """The arrays in any nest of tuples, lists and beats."""
    if isinstance(value, tuple | list):
        return [array for item in value for array in arrays_in(item)]
    if isinstance(value, BeatIndex):
        return arrays_in(list(vars(value).values()))
    return [value] if isinstance(value, np.ndarray) else []


class StageCache:
    """Entries in groups, of which it forgets the least recently used first.

    The groups that were used since `turn` stay, until they fill `most` megabytes by themselves.
    Further entries are then not kept.
    """

    def __init__(self, megabytes: float, most: float = 600) -> None:
        self.nbytes = 0
        self._limit, self._most = megabytes * 1e6, most * 1e6
        self._groups: OrderedDict[Hashable, dict[Hashable, Any]] = OrderedDict()
        self._in_use: set[Hashable] = set()

    def turn(self, *groups: Hashable) -> None:
        """Start on other work, which will want these groups."""
        self._in_use = set(groups)

    def get(self, group: Hashable, build: Callable[[], Any], part: Hashable = None) -> Any:
        """The entry, built if it is absent. Its arrays are read-only."""
        self._in_use.add(group)
        if part in self._groups.get(group, ()):
            self._groups.move_to_end(group)
            return self._groups[group][part]
        value = build()
        for array in arrays_in(value):
            array.flags.writeable = False
        size = _size(value)
        for old in list(self._groups):
            if old not in self._in_use and self.nbytes + size > self._limit:
                self.nbytes -= _size(list(self._groups.pop(old).values()))
        if self.nbytes + size <= self._most:
            self._groups.setdefault(group, {})[part] = value
            self.nbytes += size
        return value


def _size(value: Any) -> int:
    return sum(array.nbytes for array in arrays_in(value))

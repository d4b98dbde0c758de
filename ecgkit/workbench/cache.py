"""A memory of one stage's latest results, bounded in bytes."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any

import numpy as np


def arrays_in(value: Any) -> list[np.ndarray]:
    """The arrays in any nest of tuples and lists."""
    if isinstance(value, tuple | list):
        return [array for item in value for array in arrays_in(item)]
    return [value] if isinstance(value, np.ndarray) else []


class StageCache:
    """Forgets the least recently used entry first.

    The newest entry stays even if it is too large, and so do those whose keys are in `needed`.
    """

    def __init__(self, megabytes: float) -> None:
        self.needed: set[Hashable] = set()
        self._limit = megabytes * 1e6
        self._entries: OrderedDict[Hashable, Any] = OrderedDict()

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in arrays_in(list(self._entries.values())))

    def get(self, key: Hashable, build: Callable[[], Any]) -> Any:
        """The entry under `key`, built if it is absent. Its arrays are read-only."""
        if key not in self._entries:
            self._shrink(self.needed)  # So that an outsize entry goes before the next is built.
            value = build()
            for array in arrays_in(value):
                array.flags.writeable = False
            self._entries[key] = value
            self._shrink(self.needed | {key})
        self._entries.move_to_end(key)
        return self._entries[key]

    def _shrink(self, keep: set[Hashable]) -> None:
        for key in list(self._entries):
            if key not in keep and self.nbytes > self._limit:
                del self._entries[key]
